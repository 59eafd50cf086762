// From a figure as the server made it to the screen. The picture depends on that figure, the theme,
// and what the visitor has zoomed or hidden; never on what was drawn before. So Plotly's own memory
// (`uirevision`) is not used, and every axis is either given its range or told to find one.
(() => {
  const { byId } = lpdash;
  const AT_ONCE = {
    transition: { duration: 0 },
    frame: { duration: 0, redraw: false },
    mode: "immediate",
  };
  const POINTS = ["x", "y", "customdata"];
  const charts = new Map(); // By name: the last settled figure, and the visitor's zoom.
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

  const plotOf = (name) => byId(name)?.querySelector(".js-plotly-plot");
  const axesOf = (layout) => Object.keys(layout).filter((key) => /^[xy]axis/.test(key));
  const isHidden = (trace) => trace.visible === "legendonly";

  // A zoom outlives a change of filter, but not one of dates, of span or of what the axes measure.
  function subject(figure) {
    const { timeline, axes, description } = figure?.layout.meta ?? {};
    return timeline ? JSON.stringify([timeline, figure.data[0].x]) : (axes ?? description);
  }

  function followZoom(chart, event) {
    const { layout } = chart.figure;
    const before = JSON.stringify(chart.zoom);
    for (const axis of layout.meta.timeline ? ["xaxis"] : axesOf(layout)) {
      const range = lpdashTimeline.viewOf(event, axis);
      // On a timeline, no range means all the dates. Elsewhere it means the figure's own.
      if (range === null && !layout.meta.timeline) delete chart.zoom[axis];
      else if (range !== undefined) chart.zoom[axis] = range;
    }
    return JSON.stringify(chart.zoom) !== before;
  }

  function inView({ zoom }, packed) {
    const figure = lpdashTimeline.unpacked(packed);
    const { timeline } = figure.layout.meta;
    if (timeline) return lpdashTimeline.focus(figure, "xaxis" in zoom ? zoom.xaxis : timeline.view);
    const layout = { ...figure.layout };
    for (const axis of axesOf(layout)) {
      const range = zoom[axis] ?? layout[axis].range;
      layout[axis] = { ...layout[axis], ...(range ? { range, autorange: false } : {}) };
    }
    return { data: figure.data, layout };
  }

  // A click in the legend is remembered by the curve's group or name, since its place may change.
  function showOrHide(chart, traces) {
    const keyOf = (trace) => trace.legendgroup ?? trace.name;
    const isListed = (trace) => trace.visible !== false;
    for (const trace of plotOf(chart.name)?.data?.filter(isListed) ?? []) {
      const given = chart.given?.get(keyOf(trace));
      if (given === isHidden(trace)) chart.toggled.delete(keyOf(trace));
      else if (given !== undefined) chart.toggled.add(keyOf(trace));
    }
    const listed = traces.filter(isListed);
    chart.given = new Map(listed.map((trace) => [keyOf(trace), isHidden(trace)]));
    for (const trace of listed) {
      if (chart.toggled.has(keyOf(trace))) trace.visible = isHidden(trace) || "legendonly";
    }
  }

  // All but where the points lie. On an axis that finds its own range, their extremes count too.
  function shapeOf({ data, layout }) {
    const extremes = (trace, letter) => {
      const axis = layout[(trace[`${letter}axis`] ?? letter).replace(letter, `${letter}axis`)];
      const values = axis?.range ? [] : (trace[letter] ?? []).filter((v) => !Number.isNaN(v));
      return values.every(Number.isFinite) ? [Math.min(...values), Math.max(...values)] : values;
    };
    const looks = data.map((trace) => ({
      ...trace,
      customdata: null,
      x: extremes(trace, "x"),
      y: extremes(trace, "y"),
    }));
    return JSON.stringify([{ ...layout, meta: null }, looks]);
  }

  function pictureOf(chart, packed) {
    const swaps = document.documentElement.dataset.theme === "dark" ? lpdash.constants.dark : {};
    const { data, layout } = recoloured(inView(chart, packed), swaps);
    enlarge(layout, parseFloat(getComputedStyle(document.documentElement).fontSize) / 14);
    showOrHide(chart, data);
    // On a touch screen a drag must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    layout.meta.shape = shapeOf({ data, layout });
    return { data, layout };
  }

  const same = (a = [], b = []) =>
    a.length === b.length && a.every((value, at) => Object.is(value, b[at]));

  // Several times faster than drawing the figure again, and the same picture if its shape is.
  function movePoints(plot, { data }) {
    const hasMoved = (at) => POINTS.some((key) => !same(data[at][key], plot.data[at][key]));
    // Plotly drops a layer that has no trace among those animated.
    const layers = data.map((trace) => `${trace.type} ${trace.xaxis} ${trace.yaxis}`);
    const traces = [...layers.keys()].filter(
      (at) => hasMoved(at) || layers.lastIndexOf(layers[at]) === at,
    );
    const points = traces.map((at) => Object.fromEntries(POINTS.map((k) => [k, data[at][k]])));
    // It rejects when the next frame interrupts it.
    Plotly.animate(plot, { data: points, traces }, AT_ONCE).catch(() => {});
  }

  // The only way to the screen, for a drag's frame and a settled figure alike. A trip through Dash
  // takes longer than the drawing, so a frame is drawn here; else this returns dcc.Graph's figure.
  function draw(chart, packed, isFrame) {
    const [picture, plot] = [pictureOf(chart, packed), plotOf(chart.name)];
    if (!isFrame) return picture;
    if (plot.layout.meta?.shape === picture.layout.meta.shape) movePoints(plot, picture);
    else Plotly.react(plot, picture.data, picture.layout);
  }

  // For a drag. With no figure the chart is blanked, until `endFrames`.
  function drawFrame(name, figure) {
    const chart = charts.get(name);
    if (!chart || !plotOf(name)) return;
    byId(name).classList.toggle("no-solution", !figure);
    if (!figure) return;
    chart.frame = figure;
    if (chart.figure) return draw(chart, figure, true);
    // The plot is hidden, and only `drawChart` can bring it back.
    dash_clientside.set_props(chart.store, { data: figure });
  }

  function endFrames() {
    for (const chart of charts.values()) chart.frame = null;
  }

  lpdash.callbacks({
    // Returns the graph's figure, whether the plot is hidden, its label, and whether "Reset zoom" is.
    drawChart(figure, relayout) {
      const { no_update, callback_context: context } = dash_clientside;
      const store = context.inputs_list[0].id;
      const causes = context.triggered.map((cause) => cause.prop_id.split(".").at(-1));
      const isFirst = !causes.some(Boolean) || !charts.has(store.chart);
      if (isFirst || causes.includes("n_clicks"))
        charts.set(store.chart, { name: store.chart, store, toggled: new Set(), zoom: {} });
      const chart = charts.get(store.chart);
      if (subject(figure) !== subject(chart.figure)) chart.zoom = {};
      chart.figure = figure;
      if (!figure) return [{ data: [] }, true, no_update, true];

      const isZooming = causes.length === 1 && causes[0] === "relayoutData" && !isFirst;
      const hasZoomed = causes.includes("relayoutData") && followZoom(chart, relayout);
      // Plotly also reports a change of size, which needs no new picture.
      if (isZooming && !hasZoomed && "autosize" in relayout) return Array(4).fill(no_update);
      // While a key is held, the settled figures run behind the thumb.
      const picture = draw(chart, chart.frame ?? figure, false);
      const outputs = [picture, false, figure.layout.meta.description, !Object.keys(chart.zoom)[0]];
      return font ? font.then(() => outputs) : outputs;
    },

    // Shows every curve again, and undoes any zoom.
    resetChart: () => Date.now(),
  });

  lpdash.redrawCharts = () =>
    charts.size && dash_clientside.set_props("screen", { data: Date.now() });
  lpdash.charts = { get: (name) => charts.get(name), inView, drawFrame, endFrames };
  large.addEventListener("change", lpdash.redrawCharts);
})();
