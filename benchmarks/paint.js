// The stopwatch of paint.py. It runs inside the page, so that no time goes on driving the browser.
(() => {
  const bare = Plotly.react;
  const frames = new Set();
  let drawing = () => {};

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
  const figureOf = (plot) => structuredClone([plot.data, plot.layout]);

  Plotly.react = async (plot, data, layout, config) => {
    const called = performance.now();
    await bare(plot, data, layout, config);
    requestAnimationFrame((frame) => frames.add(frame));
    drawing({ called, config });
  };

  async function untilDrawn(action) {
    await rest();
    const drawn = new Promise((resolve, reject) => {
      drawing = resolve;
      setTimeout(() => reject(new Error("The chart was not redrawn.")), 60_000);
    });
    const start = performance.now();
    action();
    const { called, config } = await drawn;
    return { total: (await painted()) - start, reply: called - start, config };
  }

  async function step(name) {
    const plot = document.getElementById("panels");
    const slider = document.getElementById(`${name}-range`);
    const before = figureOf(plot);
    const { total, reply, config } = await untilDrawn(() => {
      slider.stepUp();
      slider.dispatchEvent(new Event("input", { bubbles: true }));
    });
    const after = figureOf(plot);
    await bare(plot, ...before, config);
    await rest();
    const start = performance.now();
    await bare(plot, ...after, config);
    return { page: total, reply, floor: (await painted()) - start };
  }

  async function zooms() {
    const plot = document.getElementById("trend");
    const [first, last] = plot.layout.xaxis.range.map((date) => Date.parse(date));
    const times = [];
    for (let turn = 1; turn <= 12; turn++) {
      const ends = [last - (last - first) * 0.75 ** turn, last];
      const range = ends.map((time) => new Date(time).toISOString().slice(0, 10));
      times.push((await untilDrawn(() => Plotly.relayout(plot, { "xaxis.range": range }))).total);
    }
    return times;
  }

  window.stopwatch = { frames, step, zooms };
})();
