// Draws the report's charts. `lpdashTimeline` comes from the page's own script.
(() => {
  const { figures, config } = JSON.parse(document.getElementById("figures").textContent);

  function draw(plot, figure, view) {
    const shown = figure.layout.meta.timeline ? lpdashTimeline.focus(figure, view) : figure;
    const layout = { ...shown.layout, width: plot.clientWidth, height: plot.clientHeight };
    // On a touch screen a drag must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    return Plotly.react(plot, shown.data, layout, config);
  }

  async function show(id) {
    const [plot, figure] = [document.getElementById(id), lpdashTimeline.unpacked(figures[id])];
    let view = figure.layout.meta.timeline?.view;
    await draw(plot, figure, view);
    plot.on("plotly_relayout", (event) => {
      const asked = lpdashTimeline.viewOf(event);
      if (asked !== undefined && figure.layout.meta.timeline) draw(plot, figure, (view = asked));
    });
    const refit = () => plot.layout.width !== plot.clientWidth && draw(plot, figure, view);
    new ResizeObserver(refit).observe(plot);
    matchMedia("print").addEventListener("change", refit);
  }

  // Plotly measures its labels once, so the fonts must be in first.
  document.fonts
    .load("12px Inter", "aδ")
    .then(() => Promise.all(Object.keys(figures).map(show)))
    .then(() => document.querySelector("main").setAttribute("aria-busy", false));
})();
