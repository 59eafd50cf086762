// Keeps a control's effect in view, and legible, on a phone and on a projector.
(() => {
  // On a phone the sliders are docked at the foot of the screen, and the chart may be anywhere.
  lpdash.revealChart = (field) => {
    const dock = field.closest(".dock");
    if (!dock || getComputedStyle(dock).position !== "fixed") return;
    const chart = lpdash.byId(lpdash.view().chart);
    const room = dock.getBoundingClientRect().top;
    // A lesson's bench starts with its finding, which must come along.
    const bench = chart.closest(".bench");
    const { top } = (bench ?? chart).getBoundingClientRect();
    const isTooLow = top > (bench ? 8 : room / 3);
    if (isTooLow || chart.getBoundingClientRect().bottom < (2 * room) / 3) scrollBy(0, top - 8);
  };

  document.addEventListener("change", ({ target }) => {
    if (target.closest(".bench .dock")) lpdash.revealChart(target);
  });

  // On the projector, the size of a chart's text follows that of the window.
  addEventListener("resize", () => document.querySelector(".projector") && lpdash.redrawCharts());

  // "Show me" lies below the chart when the lesson has one column.
  document.addEventListener("click", ({ target }) => {
    if (!target.closest?.(".exercises button")) return;
    const { top } = document.querySelector(".bench").getBoundingClientRect();
    if (top < 0) scrollBy(0, top - 8);
  });
})();
