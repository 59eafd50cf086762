// Charts over time: thin long series for display, and fit the vertical axes to what is in view.
// The figure keeps every point, so zooming in brings the detail back.
window.lpdashTimeline = (() => {
  const BUCKETS = 1200;
  const MOST_MARKERS = 400;

  // The first position in sorted `values` that is not below `limit`.
  function search(values, limit) {
    let [low, high] = [0, values.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[middle] < limit) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  // Each bucket keeps its lowest and its highest point, so that no spike can go missing.
  function extremes(y, from, to) {
    const size = Math.ceil((to - from) / BUCKETS);
    const kept = new Set([from, to - 1]);
    for (let start = from; start < to; start += size) {
      let [low, high] = [start, start];
      for (let at = start; at < Math.min(start + size, to); at++) {
        if (y[at] < y[low] || Number.isNaN(y[low])) low = at;
        if (y[at] > y[high] || Number.isNaN(y[high])) high = at;
      }
      kept.add(low).add(high);
    }
    return [...kept].sort((a, b) => a - b);
  }

  function thinned(trace, from, to) {
    const shown = { ...trace };
    if (trace.x.length > 2 * BUCKETS) {
      const kept = extremes(trace.y, Math.max(from - 1, 0), Math.min(to + 1, trace.x.length));
      shown.x = kept.map((at) => trace.x[at]);
      shown.y = kept.map((at) => trace.y[at]);
    }
    // Thousands of markers are slow to draw, and merge into a smear.
    if (trace.meta?.joinWhenDense && (to - from > MOST_MARKERS || shown.x.length > 2 * BUCKETS)) {
      shown.mode = "lines";
    }
    if (trace.meta?.sparse && to - from > MOST_MARKERS / 4) shown.visible = false;
    return shown;
  }

  const asDate = (time) => new Date(time).toISOString().slice(0, 19);

  // Down to 1, 2, 3 or 5 times a power of ten.
  function roundedDown(size) {
    const unit = 10 ** Math.floor(Math.log10(size));
    return unit * [5, 3, 2, 1].find((digit) => digit === 1 || digit * unit <= size);
  }

  // The height of a line where it crosses `x`, on its way to the point at `next`.
  function crossing(trace, next, x) {
    if (!trace.mode?.includes("lines")) return NaN;
    const share = (x - trace.x[next - 1]) / (trace.x[next] - trace.x[next - 1]);
    return trace.y[next - 1] + share * (trace.y[next] - trace.y[next - 1]);
  }

  // A range that holds `low` to `high` with a margin, and ends on one of about `steps` round values.
  // It then seldom moves while a slider does.
  function roundedOut(low, high, steps) {
    const step = roundedDown((high - low) / steps);
    const margin = 0.04 * (high - low);
    return [Math.floor((low - margin) / step) * step, Math.ceil((high + margin) / step) * step];
  }

  // `view` is the range of x as numbers (milliseconds, for dates), or null for all of it.
  function focus(figure, view) {
    const filled = figure.data.filter((trace) => trace.x.length);
    const [first, last] = view ?? [
      Math.min(...filled.map((trace) => trace.x[0])),
      Math.max(...filled.map((trace) => trace.x.at(-1))),
    ];
    // Plotly would read milliseconds as local time, and shift each date into the day before.
    const place = figure.layout.xaxis.type === "date" ? asDate : (x) => x;
    const heights = {};
    const data = figure.data.map((trace) => {
      const [from, to] = [search(trace.x, first), search(trace.x, last + 1e-6)];
      const height = (heights[trace.yaxis ?? "y"] ??= [Infinity, -Infinity]);
      const widen = (y) => {
        if (y < height[0]) height[0] = y;
        if (y > height[1]) height[1] = y;
      };
      for (let at = from; at < to; at++) widen(trace.y[at]);
      widen(crossing(trace, from, first));
      widen(crossing(trace, to, last));
      const shown = thinned(trace, from, to);
      return { ...shown, x: Array.from(shown.x, place), y: Array.from(shown.y) };
    });
    const layout = structuredClone(figure.layout);
    layout.xaxis.range = [place(first), place(last)];
    for (const [name, [low, high]] of Object.entries(heights)) {
      if (!(high > low)) continue;
      const axis = layout[name.replace("y", "yaxis")];
      axis.range = roundedOut(low, high, name === "y" ? 12 : 4);
      // Plotly's own step can leave a short panel with one tick, and so with no scale.
      if (name !== "y") axis.dtick = roundedDown((axis.range[1] - axis.range[0]) / 2);
    }
    return { data, layout };
  }

  // The range that a plotly_relayout event asks of an axis: null for all, undefined for no change.
  function viewOf(event, axis = "xaxis") {
    if (event[`${axis}.autorange`]) return null;
    const ends = event[`${axis}.range`] ?? [0, 1].map((end) => event[`${axis}.range[${end}]`]);
    if (ends.includes(undefined)) return undefined;
    const asTime = (text) => Date.parse(`${text.replace(" ", "T")}${text.length > 10 ? "Z" : ""}`);
    return ends.map((end) => (typeof end === "string" ? asTime(end) : end));
  }

  // A figure from JSON, with its packed arrays opened.
  function unpacked(figure) {
    const open = (value) => {
      if (value?.packed === undefined) return value;
      const text = atob(value.packed);
      const bytes = new Uint8Array(text.length);
      for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
      const numbers = new Float64Array(bytes.buffer);
      return figure.layout.meta.timeline ? numbers : Array.from(numbers);
    };
    const data = figure.data.map((trace) =>
      Object.fromEntries(Object.entries(trace).map(([key, value]) => [key, open(value)])),
    );
    // The dates are sent once: a trace without any shares the first one's.
    if (figure.layout.meta.timeline) for (const trace of data) trace.x ??= data[0].x;
    return { data, layout: figure.layout };
  }

  return { focus, viewOf, unpacked };
})();
