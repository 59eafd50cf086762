// Draws one frame of a drag: its figure and its readouts, without a trip through Dash.
(() => {
  const { byId, propsOf, charts } = lpdash;
  const AT_ONCE = {
    transition: { duration: 0 },
    frame: { duration: 0, redraw: false },
    mode: "immediate",
  };

  // By axis: the lowest and the highest value in view.
  function extents({ data, layout }) {
    const found = {};
    const widen = (axis, value) => {
      const ends = (found[axis] ??= [value, value]);
      if (value < ends[0]) ends[0] = value;
      if (value > ends[1]) ends[1] = value;
    };
    for (const trace of data) {
      const [x, y] = ["x", "y"].map((letter) =>
        (trace[`${letter}axis`] ?? letter).replace(letter, `${letter}axis`),
      );
      const view = layout.meta.timeline && layout.xaxis.range;
      trace.y?.forEach((value, at) => {
        if (!Number.isFinite(value) || (view && (trace.x[at] < view[0] || trace.x[at] > view[1])))
          return;
        if (!layout[x].range) widen(x, trace.x[at]);
        if (layout[y].type !== "log" && (view || !layout[y].range)) widen(y, value);
      });
    }
    return found;
  }

  // A figure ready to draw. Two with the same `shape` differ only in where their points lie.
  function measured(figure) {
    const spans = Object.entries(extents(figure));
    const heights = Object.fromEntries(spans.filter(([axis]) => axis[0] === "y"));
    const layout = { ...figure.layout, meta: null };
    for (const axis in heights) layout[axis] = { ...layout[axis], range: null };
    const looks = figure.data.map((trace) => ({ ...trace, x: null, y: null, customdata: null }));
    const shape = JSON.stringify([layout, looks, spans.filter(([axis]) => axis[0] === "x")]);
    return { figure, heights, shape };
  }

  // Plotly.animate moves traces several times faster than Plotly.react draws a figure, but it
  // moves no axis. So the axes stand still for as long as the traces fit.
  function drawFigure(frame, frames, chartName) {
    const chart = charts.get(chartName);
    const plot = byId(chartName).querySelector(".js-plotly-plot");
    byId(chartName).classList.toggle("no-solution", !frame.figure);
    if (!frame.figure || !chart?.figure || !plot) return;
    const ready = (each) => (each.ready ??= measured(charts.styled(chart, each.figure)));
    const { figure, heights, shape } = ready(frame);
    const before = chart.frame ?? measured(charts.styled(chart, chart.figure));
    chart.frame = frame.ready;

    const ranged = chart.zoomed && !figure.layout.meta.timeline ? [] : Object.keys(heights);
    const fits = (axis) =>
      heights[axis][0] >= plot.layout[axis].range?.[0] &&
      heights[axis][1] <= plot.layout[axis].range[1];
    const isAlike = shape === before.shape;
    if (isAlike && ranged.every(fits)) {
      const moved = (at) =>
        ["x", "y"].some((key) => !same(figure.data[at][key], before.figure.data[at][key]));
      // Plotly drops a layer that has no trace among those animated.
      const layers = figure.data.map((trace) => `${trace.type} ${trace.xaxis} ${trace.yaxis}`);
      const traces = [...layers.keys()].filter(
        (at) => moved(at) || layers.lastIndexOf(layers[at]) === at,
      );
      const data = traces.map((at) => ({ x: figure.data[at].x, y: figure.data[at].y }));
      // It rejects when the next frame interrupts it.
      Plotly.animate(plot, { data, traces }, AT_ONCE).catch(() => {});
      return;
    }
    const layout = structuredClone(figure.layout);
    const kin = isAlike ? [...frames].filter((each) => each.figure).map(ready) : [];
    for (const axis of isAlike ? ranged : []) {
      const ends = kin
        .filter((each) => each.shape === shape)
        .flatMap((each) => each.heights[axis] ?? []);
      const [low, high] = [Math.min(...ends), Math.max(...ends)];
      if (high > low) layout[axis].range = [low - 0.07 * (high - low), high + 0.07 * (high - low)];
    }
    Plotly.react(
      plot,
      figure.data.map((trace) => ({ ...trace })),
      layout,
    );
  }

  const same = (a = [], b = []) =>
    a.length === b.length && a.every((value, at) => Object.is(value, b[at]));

  function textsIn(node) {
    if (node?.props) return textsIn(node.props.children);
    if (Array.isArray(node)) return node.flatMap(textsIn);
    return node ? [`${node}`] : [];
  }

  function textNodes(id) {
    const [walker, nodes] = [document.createTreeWalker(byId(id), NodeFilter.SHOW_TEXT), []];
    while (walker.nextNode()) if (walker.currentNode.data) nodes.push(walker.currentNode);
    return nodes;
  }

  // Each set_props visits every component of the page, which costs more than drawing the chart.
  // So words are written in place, and Dash is told of them when the drag ends.
  function writeInPlace(id, children) {
    const [nodes, texts] = [textNodes(id), textsIn(children)];
    if (nodes.length !== texts.length) return false;
    nodes.forEach((node, at) => node.data !== texts[at] && (node.data = texts[at]));
    return true;
  }

  function tellDash(id, children) {
    const known = propsOf(id).children ?? null;
    writeInPlace(id, known); // React changes only what differs from the text that it last wrote.
    if (JSON.stringify(children) !== JSON.stringify(known))
      dash_clientside.set_props(id, { children });
  }

  function drawReadouts(frame, field) {
    for (const [id, children] of Object.entries(frame.children)) {
      if (children?.type === "Table" || !writeInPlace(id, children)) tellDash(id, children);
    }
    // Laid over the box, since writing into the box would count as typing.
    field.querySelector(".field-head").dataset.readout = field.matches(".knob")
      ? frame.spoken
      : frame.text;
    field.querySelector("[role=slider]").ariaValueText = frame.spoken;
  }

  lpdash.frames = { drawFigure, drawReadouts, tellDash };
})();
