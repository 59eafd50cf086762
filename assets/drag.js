// Draws a slider's drag. The view's `drag_frames` callback computes the figure and the readouts at
// the slider's stops, and the nearest that has arrived is shown. The release is an ordinary change.
(() => {
  const { byId, propsOf, charts } = lpdash;
  const BATCH = 60;
  // More would take long to compute and are too close to tell apart; a resting thumb gets its own.
  const MOST_AHEAD = 110;
  const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
  let drag = null;
  let drags = 0;
  let last = {}; // The last drag's frames, and all that they depended on.

  // The thumb's own place first; then ever finer steps over the whole track, nearest first.
  function wantedPlaces({ id, place, frames }) {
    const last = propsOf(id).max;
    const wanted = new Set([place]);
    for (let stride = 2 ** Math.floor(Math.log2(last / 4 + 1)); stride >= 1 && last / stride <= MOST_AHEAD; stride /= 2) {
      const steps = Array.from({ length: Math.ceil(last / stride) + 1 }, (_, step) => Math.min(step * stride, last));
      for (const step of steps.sort((a, b) => Math.abs(a - place) - Math.abs(b - place))) wanted.add(step);
    }
    return [...wanted].filter((each) => !frames.has(each)).slice(0, BATCH);
  }

  function ask() {
    const places = drag.asking ? [] : wantedPlaces(drag);
    if (!places.length) return;
    drag.asking = true;
    const data = { slider: drag.name, places, drag: drag.number, first: !drag.frames.size };
    dash_clientside.set_props(`${drag.view}-wanted`, { data });
  }

  // By axis: the lowest and the highest value in view.
  function extents({ data, layout }) {
    const found = {};
    const widen = (axis, value) => {
      const ends = (found[axis] ??= [value, value]);
      if (value < ends[0]) ends[0] = value;
      if (value > ends[1]) ends[1] = value;
    };
    for (const trace of data) {
      const [x, y] = ["x", "y"].map((letter) => (trace[`${letter}axis`] ?? letter).replace(letter, `${letter}axis`));
      const view = layout.meta.timeline && layout.xaxis.range;
      trace.y?.forEach((value, at) => {
        if (!Number.isFinite(value) || (view && (trace.x[at] < view[0] || trace.x[at] > view[1]))) return;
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
  function drawFigure(frame, { chartName, frames }) {
    const chart = charts.get(chartName);
    const plot = byId(chartName).querySelector(".js-plotly-plot");
    byId(chartName).classList.toggle("no-solution", !frame.figure);
    if (!frame.figure || !chart?.figure || !plot) return;
    const ready = (each) => (each.ready ??= measured(charts.styled(chart, each.figure)));
    const { figure, heights, shape } = ready(frame);
    if (drag.over !== chart.drawn) [drag.over, drag.drawn] = [chart.drawn, measured(charts.styled(chart, chart.figure))];
    const before = drag.drawn;
    drag.drawn = frame.ready;

    const ranged = chart.zoomed && !figure.layout.meta.timeline ? [] : Object.keys(heights);
    const fits = (axis) => heights[axis][0] >= plot.layout[axis].range?.[0] && heights[axis][1] <= plot.layout[axis].range[1];
    const isAlike = shape === before.shape;
    if (isAlike && ranged.every(fits)) {
      const moved = (at) => ["x", "y"].some((key) => !same(figure.data[at][key], before.figure.data[at][key]));
      // Plotly drops a layer that has no trace among those animated.
      const layers = figure.data.map((trace) => `${trace.type} ${trace.xaxis} ${trace.yaxis}`);
      const traces = [...layers.keys()].filter((at) => moved(at) || layers.lastIndexOf(layers[at]) === at);
      const data = traces.map((at) => ({ x: figure.data[at].x, y: figure.data[at].y }));
      // It rejects when the next frame interrupts it.
      Plotly.animate(plot, { data, traces }, AT_ONCE).catch(() => {});
      return;
    }
    const layout = structuredClone(figure.layout);
    const kin = isAlike ? [...frames.values()].filter((each) => each.figure).map(ready) : [];
    for (const axis of isAlike ? ranged : []) {
      const ends = kin.filter((each) => each.shape === shape).flatMap((each) => each.heights[axis] ?? []);
      const [low, high] = [Math.min(...ends), Math.max(...ends)];
      if (high > low) layout[axis].range = [low - 0.07 * (high - low), high + 0.07 * (high - low)];
    }
    Plotly.react(plot, figure.data.map((trace) => ({ ...trace })), layout);
  }

  const same = (a = [], b = []) => a.length === b.length && a.every((value, at) => Object.is(value, b[at]));

  const textsIn = (node) => (node?.props ? textsIn(node.props.children) : Array.isArray(node) ? node.flatMap(textsIn) : node ? [`${node}`] : []);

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
    if (JSON.stringify(children) !== JSON.stringify(known)) dash_clientside.set_props(id, { children });
  }

  function drawReadouts(frame, { field }) {
    for (const [id, children] of Object.entries(frame.children)) {
      if (children?.type === "Table" || !writeInPlace(id, children)) tellDash(id, children);
    }
    // Laid over the box, since writing into the box would count as typing.
    field.querySelector(".field-head").dataset.readout = field.matches(".knob") ? frame.spoken : frame.text;
    field.querySelector("[role=slider]").ariaValueText = frame.spoken;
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
        drawReadouts(frame, mine);
        drawFigure(frame, mine);
        await new Promise(requestAnimationFrame);
      }
    });
    mine.drawing = false;
  }

  // Taking the same slider again, with nothing else changed, needs no new frames.
  function framesFor(view, name) {
    const { query, stops, stamp } = propsOf(`${view}-memory`).data;
    const others = query.split("&").filter((pair) => ![name, "v", ""].includes(pair.split("=")[0]));
    const isSettled = !document.querySelector("._dash-loading-callback");
    const key = isSettled && JSON.stringify([view, name, others, stops[name], stamp, propsOf("narrow").data]);
    if (!key || key !== last.key) last = { key, frames: new Map() };
    for (const frame of last.frames.values()) delete frame.ready; // The theme or the zoom may differ.
    return last.frames;
  }

  function hold({ target }) {
    const field = target.closest?.(".dash-slider-root:not([data-disabled])")?.closest(".field");
    if (!field || drag) return;
    const { view, chart: chartName } = field.closest("[data-view]").dataset;
    const name = field.dataset.field;
    drag = { field, view, name, chartName, id: `${view}-${name}`, number: ++drags, frames: framesFor(view, name) };
    // On a phone the sliders are docked at the foot of the screen, and the chart may be anywhere.
    const dock = field.closest(".dock");
    if (dock && getComputedStyle(dock).position === "fixed") {
      const { top, bottom } = byId(chartName).getBoundingClientRect();
      const room = dock.getBoundingClientRect().top;
      if (top > room / 3 || bottom < (2 * room) / 3) scrollBy(0, top - 8);
    }
  }

  function release() {
    if (!drag) return;
    const { id, view, frame } = drag;
    drag = null;
    const slider = propsOf(id);
    // After a quick flick the slider may commit its last value but one.
    if (slider && slider.drag_value !== slider.value) dash_clientside.set_props(id, { value: slider.drag_value });
    if (!slider || !frame) return;
    for (const readout of Object.entries(frame.children)) tellDash(...readout);
    dash_clientside.set_props(`${view}-released`, { data: drags });
  }

  // A dcc.Slider's thumb has no name, and would read out the place of its stop.
  lpdash.describeSliders = () => {
    const fields = [...document.querySelectorAll(".field:is(.slider, .knob)")];
    // Dash loads the slider's code only when the first one is shown.
    if (fields.some((field) => !field.querySelector("[role=slider]"))) setTimeout(lpdash.describeSliders, 30);
    for (const field of fields) {
      if (field === drag?.field) continue;
      const id = field.id.replace(/-field$/, "");
      for (const part of field.querySelectorAll("[role=slider], input")) {
        part.setAttribute("aria-labelledby", `${id}-label`);
        part.setAttribute("aria-describedby", `${id}-hint ${id}-refusal`);
      }
      const memory = propsOf(`${field.closest("[data-view]").dataset.view}-memory`)?.data;
      field.querySelector("[role=slider]")?.setAttribute("aria-valuetext", memory?.spoken[field.dataset.field] ?? "");
      delete field.querySelector(".field-head").dataset.readout;
    }
    if (!drag) document.querySelector(".no-solution")?.classList.remove("no-solution");
  };

  // Not a callback on `drag_value`: running one at each step takes Dash as long as Plotly needs to draw.
  function followDrag() {
    if (!drag || drag.place === propsOf(drag.id)?.drag_value) return;
    drag.place = propsOf(drag.id).drag_value;
    ask();
    draw();
  }

  const patched = (base, changes) => Object.fromEntries(Object.entries({ ...base, ...changes }).filter(([, value]) => value !== null));

  lpdash.callbacks({
    keepFrames({ drag: number, frames }) {
      if (number !== drag?.number) return;
      const first = frames.find((frame) => frame.figure)?.figure;
      for (const frame of frames) {
        const data = frame.figure?.data.map((trace, at) => patched(first.data[at], trace));
        drag.frames.set(frame.place, { ...frame, figure: data && { data, layout: patched(first.layout, frame.figure.layout) } });
      }
      drag.asking = false;
      ask();
      draw();
    },
  });

  document.addEventListener("pointerdown", hold, true);
  document.addEventListener("keydown", (event) => event.repeat && hold(event), true);
  for (const name of ["pointerdown", "pointermove", "keydown"]) document.addEventListener(name, followDrag);
  for (const name of ["pointerup", "pointercancel", "keyup"]) document.addEventListener(name, release);
  addEventListener("blur", release);
})();
