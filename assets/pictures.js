// Saves a chart as a picture.
(() => {
  // Always light and 16:9, with a title: fit for a slide whatever the screen showed.
  async function savePicture(name, format) {
    const chart = lpdash.charts.get(name);
    if (!chart?.figure) return;
    const figure = structuredClone(lpdash.charts.inView(chart, chart.figure));
    const { layout } = figure;
    const escaped = layout.meta.description.replace(
      /[&<>%$]/g,
      (sign) => `&#${sign.charCodeAt(0)};`,
    );
    layout.title = { text: escaped, x: 0.02, y: 0.965, font: { size: 17 } };
    layout.margin = { ...layout.margin, t: 96, l: layout.margin.l + 12, r: layout.margin.r + 16 };
    const { clientHeight, clientWidth } = lpdash.byId(name);
    const size =
      clientHeight > 1.3 * clientWidth
        ? { width: 720, height: 1080 }
        : { width: 1024, height: 576 };
    const href = await Plotly.toImage(figure, {
      format,
      ...size,
      scale: format === "png" ? 2.5 : 1,
    });
    Object.assign(document.createElement("a"), {
      href,
      download: `${layout.meta.file}.${format}`,
    }).click();
  }

  lpdash.callbacks({
    savePicture() {
      const { chart, part } = dash_clientside.callback_context.triggered_id;
      lpdash.whenCurrent(() => savePicture(chart, part));
      return dash_clientside.no_update;
    },
  });
})();
