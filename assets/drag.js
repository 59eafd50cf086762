// Follows a slider's drag. The view's `drag_frames` callback computes the figure and the readouts at
// the slider's stops, and the nearest that has arrived is shown. The release is an ordinary change.
(() => {
  const { byId, propsOf } = lpdash;
  const BATCH = 60;
  // More would take long to compute and are too close to tell apart; a resting thumb gets its own.
  const MOST_AHEAD = 110;
  const REST_MS = 120;
  let drag = null;
  let drags = 0;
  let last = {}; // The last drag's frames, and all that they depended on.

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
    const data = { slider: drag.name, places, drag: drag.number, first: !drag.frames.size };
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
        lpdash.frames.drawReadouts(frame, mine.field);
        lpdash.frames.drawFigure(frame, mine.frames.values(), mine.chartName);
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
    const key =
      isSettled && JSON.stringify([view, name, others, stops[name], stamp, propsOf("narrow").data]);
    if (!key || key !== last.key) last = { key, frames: new Map() };
    for (const frame of last.frames.values()) delete frame.ready; // The theme or the zoom may differ.
    return last.frames;
  }

  function hold({ target }) {
    const field = target.closest?.(".dash-slider-root:not([data-disabled])")?.closest(".field");
    if (!field || drag) return;
    const { view, chart: chartName } = field.closest("[data-view]").dataset;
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
    if (slider && slider.drag_value !== slider.value)
      dash_clientside.set_props(id, { value: slider.drag_value });
    if (!slider || !frame) return;
    for (const readout of Object.entries(frame.children)) lpdash.frames.tellDash(...readout);
    dash_clientside.set_props(`${view}-released`, { data: drags });
  }

  // A dcc.Slider's thumb has no name, and would read out the place of its stop.
  lpdash.describeSliders = () => {
    const fields = [...document.querySelectorAll(".field:is(.slider, .knob)")];
    // Dash loads the slider's code only when the first one is shown.
    if (fields.some((field) => !field.querySelector("[role=slider]")))
      setTimeout(lpdash.describeSliders, 30);
    for (const field of fields) {
      if (field === drag?.field) continue;
      const id = field.id.replace(/-field$/, "");
      for (const part of field.querySelectorAll("[role=slider], input")) {
        part.setAttribute("aria-labelledby", `${id}-label`);
        part.setAttribute("aria-describedby", `${id}-hint ${id}-refusal`);
      }
      const memory = propsOf(`${field.closest("[data-view]").dataset.view}-memory`)?.data;
      field
        .querySelector("[role=slider]")
        ?.setAttribute("aria-valuetext", memory?.spoken[field.dataset.field] ?? "");
      delete field.querySelector(".field-head").dataset.readout;
    }
    if (!drag) document.querySelector(".no-solution")?.classList.remove("no-solution");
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
