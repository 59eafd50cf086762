// What a page shows, for comparison with another. It runs inside the page.
window.snapshot = () => {
  const page = document.getElementById("page");
  const plots = [...page.querySelectorAll(".js-plotly-plot")].filter(
    (plot) => plot.checkVisibility({ visibilityProperty: true }) && !plot.closest("details, [data-evidence]"),
  );
  const digits = (value) => (Number.isFinite(value) ? Number(value.toPrecision(9)) : `${value}`);
  const all = (parent, selector, read) => [...parent.querySelectorAll(selector)].map(read);

  function chart(plot) {
    const axes = Object.entries(plot._fullLayout).filter(([key]) => /^[xy]axis\d*$/.test(key));
    const traces = plot._fullData.filter((trace) => trace.visible === true);
    const strays = traces.filter((trace) => {
      const [x, y] = ["xaxis", "yaxis"].map((key) => plot._fullLayout[trace[key].replace(/./, key)]);
      const isWithin = (axis, value) => {
        const place = axis.d2p(value);
        return !Number.isFinite(place) || (place >= -1 && place <= axis._length + 1);
      };
      // Over time, only a stretch of each curve is in view.
      const isInView = (at) => !plot.layout.meta.timeline || isWithin(x, trace.x[at]);
      return Array.from(trace.y ?? []).some((value, at) => isInView(at) && !isWithin(y, value));
    });
    return {
      curves: traces.map(({ name, x = [], y = [] }) => [name, Array.from(x, digits), Array.from(y, digits)]),
      ranges: Object.fromEntries(axes.map(([key, axis]) => [key, axis.range.map(digits)])),
      lines: all(plot, ".scatterlayer .js-line", (line) => line.getAttribute("d")),
      labels: all(plot, "text:not(.hoverlayer *)", (text) => text.textContent).sort(),
      strays: strays.map((trace) => trace.name),
    };
  }

  // Left out: what answers the last edit, what the visitor unfolded, and what waits to be scrolled to.
  const ASIDE = ".page-notice, .field, details, [data-evidence], .js-plotly-plot, [hidden]";
  const [walker, words] = [document.createTreeWalker(page, NodeFilter.SHOW_TEXT), []];
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode;
    if (data.trim() && !parentElement.closest(ASIDE)) words.push(data);
  }

  const control = (field) => [
    field.dataset.field,
    field.hidden || [
      ...all(field, "label, .hint", (each) => each.textContent),
      ...all(field, "input, select, textarea", (box) => [box.value, box.checked, box.disabled]),
      ...all(field, "[role=slider]", (thumb) => [thumb.ariaValueNow, thumb.ariaValueMax]),
    ],
  ];
  return {
    charts: Object.fromEntries(plots.map((plot) => [plot.closest(".chart").id, chart(plot)])),
    words,
    controls: Object.fromEntries(all(page, "[data-field]:not([data-evidence] *)", control)),
    refused: all(page, "[data-field]:has(.refusal:not(:empty))", (field) => field.dataset.field),
    failure: document.getElementById("failure").textContent,
  };
};
