// The stopwatch of paint.py. It runs inside the page, so that no time goes on driving the browser.
(() => {
  const bare = Plotly.react;
  const plot = () => document.querySelector(".js-plotly-plot");
  const frames = new Set(); // The animation frames in which the main chart showed something new.
  let drawing = () => {};
  let last = "";

  // A message posted from an animation frame arrives once that frame has been painted.
  const painted = () =>
    new Promise((resolve) =>
      requestAnimationFrame(() => {
        const channel = new MessageChannel();
        channel.port1.onmessage = () => resolve(performance.now());
        channel.port2.postMessage(null);
      }),
    );
  const rest = () => new Promise((resolve) => setTimeout(resolve, 100)).then(painted);

  // Whatever drew them, the lines themselves tell whether the chart has changed.
  new MutationObserver(() =>
    requestAnimationFrame((frame) => {
      const lines = [...plot().querySelectorAll(".scatterlayer .js-line")]
        .map((line) => line.getAttribute("d"))
        .join();
      if (lines !== last) frames.add(frame);
      last = lines;
    }),
  ).observe(plot(), { subtree: true, attributeFilter: ["d"] });

  Plotly.react = async (...values) => {
    await bare(...values);
    drawing();
  };

  // Paints a second when nothing is done but to draw `figures` in turn.
  async function floor(figures, seconds) {
    const [before, start] = [figure(), await rest()];
    let count = 0;
    for (; performance.now() - start < 1000 * seconds; count++) {
      await bare(plot(), ...structuredClone(figures[count % figures.length]));
      await painted();
    }
    const rate = (1000 * count) / (performance.now() - start);
    await bare(plot(), ...before);
    return rate;
  }

  // Paints a second while a held thumb goes to and fro. It is on another stop in every frame, or the
  // number of stops would set the rate.
  async function sweep(thumb, seconds) {
    const { left, width, top } = thumb.closest(".dash-slider-root").getBoundingClientRect();
    const last = Number(thumb.ariaValueMax);
    let [place, stride] = [Math.round(last / 2), Math.ceil(last / 70)];
    const [before, start] = [frames.size, performance.now()];
    while (performance.now() - start < 1000 * seconds) {
      if (Math.abs(place + stride - last / 2) > Math.ceil(0.9 * last) / 2) stride = -stride;
      place += stride;
      const clientX = left + (width * place) / last;
      thumb.dispatchEvent(
        new PointerEvent("pointermove", {
          bubbles: true,
          pointerId: 1,
          buttons: 1,
          clientX,
          clientY: top,
        }),
      );
      await painted();
    }
    return (1000 * (frames.size - before)) / (performance.now() - start);
  }

  async function steps(thumb) {
    const times = [];
    for (let turn = 0; turn < 12; turn++) {
      const key = turn % 6 < 3 ? "ArrowRight" : "ArrowLeft";
      const start = await rest();
      await new Promise((resolve) => {
        drawing = resolve;
        for (const name of ["keydown", "keyup"])
          thumb.dispatchEvent(new KeyboardEvent(name, { key, bubbles: true }));
      });
      times.push((await painted()) - start);
      await lpdash.settled();
    }
    return times;
  }

  async function zooms() {
    const [first, end] = plot().layout.xaxis.range.map((date) => Date.parse(date));
    const times = [];
    for (let turn = 1; turn <= 12; turn++) {
      const range = [end - (end - first) * 0.75 ** turn, end].map((time) =>
        new Date(time).toISOString().slice(0, 10),
      );
      const start = await rest();
      await new Promise((resolve) => {
        drawing = resolve;
        Plotly.relayout(plot(), { "xaxis.range": range });
      });
      times.push((await painted()) - start);
      await lpdash.settled();
    }
    return times;
  }

  const figure = () => structuredClone([plot().data, plot().layout]);
  window.stopwatch = { figure, floor, sweep, steps, zooms };
})();
