// From a figure as the server made it to what a dcc.Graph draws: in the visitor's theme, and
// thinned to the dates in view.
(() => {
  const charts = new Map(); // By name: the figure, and the stretch of time in view.
  const large = matchMedia("(min-width: 1700px)");
  // Plotly measures text once, so the font must be there first.
  let font = document.fonts
    .load("12px Inter", "aδ")
    .catch(() => {})
    .then(() => (font = null));

  // A deep copy, since Plotly writes into what it is given, with each colour in `swaps` replaced.
  function recoloured(value, swaps) {
    if (typeof value === "string") return Object.hasOwn(swaps, value) ? swaps[value] : value;
    if (value === null || typeof value !== "object") return value;
    if (Array.isArray(value)) return value.map((item) => recoloured(item, swaps));
    const copy = ([key, item]) => [
      key,
      key === "x" || key === "y" ? item : recoloured(item, swaps),
    ];
    return Object.fromEntries(Object.entries(value).map(copy));
  }

  // On a large screen the page's text grows, and a chart's must keep up to be read on a projector.
  function enlarge(layout, factor) {
    for (const [key, value] of Object.entries(layout)) {
      if (value === null || typeof value !== "object") continue;
      if (key === "margin") for (const side of "lrtb") value[side] *= factor;
      else if (key.endsWith("font") && value.size) value.size *= factor;
      else enlarge(value, factor);
    }
  }

  // A zoom outlives a change of filter, but not a change of series or of span.
  const opening = (figure) => JSON.stringify(figure?.layout.meta.timeline);

  function inView(chart, packed) {
    const figure = lpdashTimeline.unpacked(packed);
    const { timeline } = figure.layout.meta;
    if (!timeline) return figure;
    return lpdashTimeline.focus(
      figure,
      opening(packed) === opening(chart.figure) ? chart.view : timeline.view,
    );
  }

  // Plotly remembers a hidden curve by its `uid`, or else by its place, which another may take.
  function identify(traces) {
    const counts = {};
    for (const trace of traces) {
      const name = `${trace.legendgroup ?? trace.name}`.replace(/\W/g, (c) => c.charCodeAt(0));
      counts[name] = (counts[name] ?? 0) + 1;
      trace.uid = `${name}_${counts[name]}`;
    }
  }

  function styled(chart, packed) {
    const swaps = document.documentElement.dataset.theme === "dark" ? lpdash.constants.dark : {};
    const { data, layout } = recoloured(inView(chart, packed), swaps);
    enlarge(layout, parseFloat(getComputedStyle(document.documentElement).fontSize) / 14);
    if (layout.uirevision) {
      layout.uirevision += chart.resets;
      identify(data);
    }
    // Under the same `uirevision`, an axis that is told nothing stays fixed after a drag, at −1 to 4.
    for (const [key, axis] of Object.entries(layout))
      if (/^[xy]axis/.test(key) && !axis.range) axis.autorange ??= true;
    // On a touch screen a drag must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    return { data, layout };
  }

  lpdash.callbacks({
    // Returns the graph's figure, whether the plot is hidden, its label, and whether "Reset zoom" is.
    drawChart(figure, relayout, resets) {
      const { no_update, callback_context: context } = dash_clientside;
      const name = context.inputs_list[0].id.chart;
      const causes = context.triggered.map((cause) => cause.prop_id.split(".").at(-1));
      const isFirst = !causes.some(Boolean) || !charts.has(name);
      const chart = isFirst ? {} : charts.get(name);
      charts.set(name, chart);
      if (opening(figure) !== opening(chart.figure) || causes.includes("n_clicks")) {
        Object.assign(chart, { view: figure?.layout.meta.timeline?.view, zoomed: false });
      }
      Object.assign(chart, { figure, resets: resets ?? 0 });
      if (!figure) return [{ data: [] }, true, no_update, true];

      if (causes.includes("relayoutData")) {
        chart.zoomed ||= Object.keys(relayout).some((key) => key.includes("range"));
        const view = figure.layout.meta.timeline && lpdashTimeline.viewOf(relayout);
        if (view !== undefined) chart.view = view;
        else if (causes.length === 1 && !isFirst)
          return [no_update, no_update, no_update, !chart.zoomed];
      }
      chart.frame = null; // Whatever a drag drew is now drawn over.
      const outputs = [styled(chart, figure), false, figure.layout.meta.description, !chart.zoomed];
      return font ? font.then(() => outputs) : outputs;
    },
  });

  // Shows every curve again, and undoes any zoom.
  lpdash.callbacks({ resetChart: () => Date.now() });

  lpdash.redrawCharts = () =>
    charts.size && dash_clientside.set_props("screen", { data: Date.now() });
  lpdash.charts = { get: (name) => charts.get(name), inView, styled };
  large.addEventListener("change", lpdash.redrawCharts);
})();
