// Draws the figures of a reply with Plotly itself: going through dcc.Graph takes twice as long.
(() => {
  const drawn = new Map(); // By element: its figure, and the stretch of time in view.
  const large = matchMedia("(min-width: 1700px)");
  const setting = (name) => JSON.parse(document.getElementById("shell").dataset[name]);
  const frameOf = (element) => element.closest(".chart");

  // A deep copy, since Plotly writes into what it is given, with each colour in `swaps` replaced.
  function recoloured(value, swaps) {
    if (typeof value === "string") return Object.hasOwn(swaps, value) ? swaps[value] : value;
    if (value === null || typeof value !== "object" || typeof value[0] === "number") return value;
    if (Array.isArray(value)) return value.map((item) => recoloured(item, swaps));
    const entries = Object.entries(value).map(([key, item]) => [key, recoloured(item, swaps)]);
    return Object.fromEntries(entries);
  }

  // On a large screen the page's text grows, and a chart's must keep up to be read on a projector.
  function enlarge(layout, factor) {
    for (const [key, value] of Object.entries(layout)) {
      if (value === null || typeof value !== "object") continue;
      if (key === "margin") for (const side of "lrtb") value[side] *= factor;
      else if (key.endsWith("font") && value.size) value.size *= factor;
      else enlarge(value, factor);
    }
  }

  function inView({ figure, view }) {
    return figure.layout.meta.timeline ? lpdashTimeline.focus(figure, view) : figure;
  }

  function draw(plot) {
    const swaps = document.documentElement.dataset.theme === "dark" ? setting("dark") : {};
    const figure = inView(drawn.get(plot));
    const layout = recoloured(structuredClone(figure.layout), swaps);
    if (large.matches) enlarge(layout, 16 / 14);
    Object.assign(layout, { width: plot.clientWidth, height: plot.clientHeight });
    if (layout.uirevision) layout.uirevision += drawn.get(plot).resets;
    // On a touch screen a drag must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    plot.setAttribute("aria-label", layout.meta.description);
    return Plotly.react(plot, recoloured(figure.data, swaps), layout, setting("config"));
  }

  function markZoomed(plot, zoomed) {
    frameOf(plot).querySelector("[data-unzoom]").hidden = !zoomed;
  }

  function listen(plot) {
    resizes.observe(plot);
    plot.on("plotly_click", ({ points }) => {
      const settings = points[0].customdata;
      if (settings?.family) lpdash.change(Object.entries(settings));
    });
    plot.on("plotly_relayout", (event) => {
      if (Object.keys(event).some((key) => key.includes("range"))) markZoomed(plot, true);
      const view = lpdashTimeline.viewOf(event);
      if (view === undefined || !drawn.get(plot).figure.layout.meta.timeline) return;
      drawn.get(plot).view = view;
      draw(plot);
    });
  }

  const resizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const { width, height } = target.layout ?? {};
      const changed = width !== target.clientWidth || height !== target.clientHeight;
      if (drawn.has(target) && target.clientWidth && changed) draw(target);
    }
  });

  function clear(plot) {
    resizes.unobserve(plot);
    drawn.delete(plot);
    Plotly.purge(plot);
  }

  // Always light and 16:9, with a title: fit for a slide whatever the screen showed.
  async function savePicture(plot, format) {
    const figure = structuredClone(inView(drawn.get(plot)));
    const { layout } = figure;
    const escaped = layout.meta.description.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    layout.title = { text: escaped, x: 0.02, y: 0.965, font: { size: 17 } };
    layout.margin = { ...layout.margin, t: 96, l: layout.margin.l + 12, r: layout.margin.r + 16 };
    const upright = plot.clientHeight > 1.3 * plot.clientWidth;
    const size = upright ? { width: 720, height: 1080 } : { width: 1024, height: 576 };
    const address = await Plotly.toImage(figure, { format, ...size, scale: format === "png" ? 2.5 : 1 });
    lpdash.save(address, `${plot.dataset.name}.${format}`);
  }

  document.addEventListener("click", ({ target }) => {
    const plot = target.closest?.(".chart-tools") && frameOf(target).querySelector(".plot");
    if (!drawn.has(plot)) return;
    if (target.dataset.picture) savePicture(plot, target.dataset.picture);
    if (target.dataset.unzoom) {
      const chart = drawn.get(plot);
      Object.assign(chart, { view: chart.figure.layout.meta.timeline?.view, resets: chart.resets + 1 });
      markZoomed(plot, false);
      draw(plot);
    }
  });

  lpdash.charts = {
    redrawAll: () => [...drawn.keys()].forEach(draw),
    clearAll: () => [...drawn.keys()].forEach(clear),

    async show(figures) {
      const plots = [...document.querySelectorAll(".plot")];
      for (const plot of plots) frameOf(plot).classList.toggle("drawn", plot.id in figures);
      for (const plot of plots) {
        const before = drawn.get(plot);
        if (!figures[plot.id]) {
          if (before) clear(plot);
          continue;
        }
        const source = JSON.stringify(figures[plot.id]);
        if (source === before?.source) continue;
        const figure = lpdashTimeline.unpacked(figures[plot.id]);
        // A zoom outlives a change of filter, but not a change of series or of span.
        const opening = figure.layout.meta.timeline;
        const keep = before && JSON.stringify(before.figure.layout.meta.timeline) === JSON.stringify(opening);
        drawn.set(plot, { figure, source, view: keep ? before.view : opening?.view, resets: before?.resets ?? 0 });
        if (!keep) markZoomed(plot, false);
        await draw(plot);
        if (!before) listen(plot);
      }
    },
  };
})();
