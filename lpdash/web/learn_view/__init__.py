"""The Learn view: an opening page, and short live lessons that follow the paper's argument.

A lesson is one module, named as its address is, with its mathematics, chart, text and controls.
`lesson` gives each its callback, and `page` its layout.
"""

from lpdash.web.learn_view import (
    bias_and_variance,
    end_of_sample,
    forecasts,
    gain_and_phase,
    laboratory,
    local_fit,
    output_gap,
    real_data,
    shocks,
)
from lpdash.web.learn_view.opening import opening_view
from lpdash.web.learn_view.page import lesson_view

COURSE = (
    local_fit.LESSON,
    gain_and_phase.LESSON,
    end_of_sample.LESSON,
    bias_and_variance.LESSON,
    laboratory.LESSON,
    real_data.LESSON,
    shocks.LESSON,
    forecasts.LESSON,
    output_gap.LESSON,
)
LEARN = (opening_view(COURSE), *(lesson_view(COURSE, lesson) for lesson in COURSE))
