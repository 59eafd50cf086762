"""The Learn view: an opening page, and short live lessons that follow the paper's argument."""

from lpdash.web.learn_view.bias_and_variance import BIAS_AND_VARIANCE
from lpdash.web.learn_view.end_of_sample import END_OF_SAMPLE
from lpdash.web.learn_view.gain_and_phase import GAIN_AND_PHASE
from lpdash.web.learn_view.laboratory import LABORATORY
from lpdash.web.learn_view.local_fit import LOCAL_FIT
from lpdash.web.learn_view.opening import opening_view
from lpdash.web.learn_view.page import lesson_view
from lpdash.web.learn_view.real_data import REAL_DATA
from lpdash.web.view import View

COURSE = (LOCAL_FIT, GAIN_AND_PHASE, END_OF_SAMPLE, BIAS_AND_VARIANCE, LABORATORY, REAL_DATA)
LEARN: tuple[View, ...] = (opening_view(COURSE), *(lesson_view(COURSE, each) for each in COURSE))
