// Draws a slider's drag from frames that lpdash/web/prefetch.py computes in advance: the nearest
// that has arrived is shown, without a trip through Dash. Nothing else depends on this script.
(() => {
  const { byId, propsOf, charts } = lpdash;
  const { textsIn, BUSY, OPEN_SLIDER } = lpdash.dash;
  const BATCH = 60;
  // More would take long to compute and are too close to tell apart; a resting thumb gets its own.
  const MOST_AHEAD = 110;
  const REST_MS = 120;
  let drag = null;
  let drags = 0;
  let last = {}; // The last drag's frames, and all that they depended on.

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
    for (const axis in heights) layout[axis] = { ...layout[axis], range: null, dtick: null };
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
    if (!frame.figure || !plot) return;
    // With no figure so far the plot is hidden, and only `drawChart` can bring it back.
    if (!chart?.figure) {
      const store = { view: lpdash.view().name, chart: chartName, part: "figure" };
      return dash_clientside.set_props(store, { data: frame.figure });
    }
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
      if (!(high > low)) continue;
      layout[axis].range = [low - 0.07 * (high - low), high + 0.07 * (high - low)];
      layout[axis].autorange = false;
      // A timeline's step between ticks suited the range of this frame alone.
      if (layout.meta.timeline) delete layout[axis].dtick;
    }
    Plotly.react(
      plot,
      figure.data.map((trace) => ({ ...trace })),
      layout,
    );
  }

  const same = (a = [], b = []) =>
    a.length === b.length && a.every((value, at) => Object.is(value, b[at]));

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
    field.preview(frame.field);
  }

  // The thumb's own place first; then ever finer steps over the whole track, nearest first.
  function wantedPlaces({ id, place, frames }) {
    const end = propsOf(id).max;
    const wanted = new Set([place]);
    for (
      let stride = 2 ** Math.floor(Math.log2(end / 4 + 1));
      stride >= 1 && end / stride <= MOST_AHEAD;
      stride /= 2
    ) {
      const steps = Array.from({ length: Math.ceil(end / stride) + 1 }, (_, step) =>
        Math.min(step * stride, end),
      );
      for (const step of steps.sort((a, b) => Math.abs(a - place) - Math.abs(b - place)))
        wanted.add(step);
    }
    return [...wanted].filter((each) => !frames.has(each)).slice(0, BATCH);
  }

  async function ask() {
    const mine = drag;
    const places = drag.asking ? [] : wantedPlaces(drag);
    if (!places.length) return;
    drag.asking = true;
    // A request costs Dash about a frame, and a moving thumb would have left before the reply.
    const untilRest = drag.movedAt + REST_MS - performance.now();
    if (places.length === 1 && places[0] === drag.place && untilRest > 0) {
      await lpdash.whileBusy(() => lpdash.pause(untilRest));
      mine.asking = false;
      if (drag === mine) ask();
      return;
    }
    const texts = propsOf(`${drag.id}-field`).stops;
    // A slider's range may have shrunk while it is held.
    const stops = places.map((place) => [place, texts[Math.min(place, texts.length - 1)]]);
    const data = { slider: drag.name, stops, drag: drag.number, first: !drag.frames.size };
    dash_clientside.set_props(`${drag.view}-wanted`, { data });
  }

  async function draw() {
    const mine = drag;
    if (mine.drawing) return;
    mine.drawing = true;
    await lpdash.whileBusy(async () => {
      while (drag === mine) {
        const distance = (frame) => Math.abs(frame.place - mine.place);
        const [frame] = [...mine.frames.values()].sort((a, b) => distance(a) - distance(b));
        if (!frame || frame === mine.frame) break;
        mine.frame = frame;
        drawReadouts(frame, mine.field);
        drawFigure(frame, mine.frames.values(), mine.chartName);
        await new Promise(requestAnimationFrame);
      }
    });
    mine.drawing = false;
  }

  // Taking the same slider again, with nothing else changed, needs no new frames.
  function framesFor(view, name) {
    const { query, series } = propsOf(`${view}-settings`).data;
    const others = query.split("&").filter((pair) => ![name, "v", ""].includes(pair.split("=")[0]));
    const { stops } = propsOf(`${view}-${name}-field`);
    const key =
      !document.querySelector(BUSY) &&
      JSON.stringify([view, name, others, stops, series.current, propsOf("narrow").data]);
    if (!key || key !== last.key) last = { key, frames: new Map() };
    for (const frame of last.frames.values()) delete frame.ready; // The theme or the zoom may differ.
    return last.frames;
  }

  function hold({ target }) {
    const field = target.closest?.(OPEN_SLIDER)?.closest(".field");
    if (!field || drag) return;
    const { name: view, chart: chartName } = lpdash.view();
    const name = field.dataset.field;
    drag = {
      field,
      view,
      name,
      chartName,
      id: `${view}-${name}`,
      number: ++drags,
      frames: framesFor(view, name),
    };
    lpdash.revealChart(field);
  }

  function release() {
    if (!drag) return;
    const { id, frame } = drag;
    drag = null;
    const slider = propsOf(id);
    // After a quick flick the slider may commit its last value but one.
    if (slider && slider.drag_value !== slider.value)
      dash_clientside.set_props(id, { value: slider.drag_value });
    if (!slider || !frame) return;
    for (const readout of Object.entries(frame.children)) tellDash(...readout);
    lpdash.edit(); // Even if the value is back where it began, the drag has drawn over the chart.
  }

  // Once the controls show the settings again.
  lpdash.endPreviews = () => {
    if (drag) return;
    for (const head of document.querySelectorAll("[data-readout]")) head.parentNode.preview(null);
    document.querySelector(".no-solution")?.classList.remove("no-solution");
  };

  // Not a callback on `drag_value`: running one at each step takes Dash as long as Plotly needs to draw.
  function followDrag() {
    if (!drag || drag.place === propsOf(drag.id)?.drag_value) return;
    drag.place = propsOf(drag.id).drag_value;
    drag.movedAt = performance.now();
    ask();
    draw();
  }

  const patched = (base, changes) =>
    Object.fromEntries(
      Object.entries({ ...base, ...changes }).filter(([, value]) => value !== null),
    );

  lpdash.callbacks({
    keepFrames({ drag: number, frames }) {
      if (number !== drag?.number) return;
      const first = frames.find((frame) => frame.figure)?.figure;
      for (const frame of frames) {
        const data = frame.figure?.data.map((trace, at) => patched(first.data[at], trace));
        drag.frames.set(frame.place, {
          ...frame,
          figure: data && { data, layout: patched(first.layout, frame.figure.layout) },
        });
      }
      drag.asking = false;
      ask();
      draw();
    },
  });

  document.addEventListener("pointerdown", hold, true);
  document.addEventListener("keydown", (event) => event.repeat && hold(event), true);
  for (const name of ["pointerdown", "pointermove", "keydown"])
    document.addEventListener(name, followDrag);
  for (const name of ["pointerup", "pointercancel", "keyup"])
    document.addEventListener(name, release);
  addEventListener("blur", release);
})();
