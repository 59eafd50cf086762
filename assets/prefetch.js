// Draws a slider's drag from frames that lpdash/web/prefetch.py computes in advance: the nearest
// that has arrived is shown, without a trip through Dash.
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
        for (const each of Object.entries(frame.figures)) charts.drawFrame(...each);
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
    return last.frames;
  }

  function hold({ target }) {
    const field = target.closest?.(OPEN_SLIDER)?.closest(".field");
    if (!field || drag) return;
    const view = lpdash.view().name;
    const name = field.dataset.field;
    drag = {
      field,
      view,
      name,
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
    charts.endFrames();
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
    for (const chart of document.querySelectorAll(".no-solution"))
      chart.classList.remove("no-solution");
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
      const firsts = {}; // By chart: the figure that the batch's others are differences from.
      for (const frame of frames) {
        const figures = Object.entries(frame.figures).map(([name, figure]) => {
          if (!figure) return [name, null];
          const first = (firsts[name] ??= figure);
          const data = figure.data.map((trace, at) => patched(first.data[at], trace));
          return [name, { data, layout: patched(first.layout, figure.layout) }];
        });
        drag.frames.set(frame.place, { ...frame, figures: Object.fromEntries(figures) });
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
