// Saves a chart or a table as a picture for a slide: what the screen shows, on white, with a title.
(() => {
  const { byId, charts } = lpdash;
  const SLIDE = { width: 1024, height: 576 };
  const UPRIGHT = { width: 720, height: 1080 };
  const EDGE = 20;
  const TITLE = { size: 17, lineHeight: 23 };
  // A legend taller than this makes the picture taller, and not its panels flatter.
  const LEGEND_ROOM = 90;
  // A picture cannot use the page's own font, and text measured in that would overlap in another.
  const FONT = "Helvetica, Arial, sans-serif";
  const [INK, MUTED, RULE, WASH] = ["#1c2230", "#5b6373", "#d9dce3", "#ecebf8"];
  const ruler = document.createElement("canvas").getContext("2d");

  const escaped = (text) => text.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

  function widthOf(text, size) {
    ruler.font = `${size}px ${FONT}`;
    return ruler.measureText(text).width;
  }

  // Plotly wraps no text itself.
  function wrapped(text, size, room) {
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && widthOf(longer, size) <= room) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  // Text with its top left or top right corner at a place in pixels, from the picture's top left.
  const label = (lines, x, y, size, more) => ({
    text: lines.map(escaped).join("<br>"),
    font: { size, color: INK },
    x: 0,
    y: 1,
    xshift: x,
    yshift: -y,
    xref: "paper",
    yref: "paper",
    xanchor: "left",
    yanchor: "top",
    align: "left",
    showarrow: false,
    ...more,
  });

  async function save(figure, size, format, file) {
    const scale = format === "png" ? 2.5 : 1;
    const href = await Plotly.toImage(figure, { format, ...size, scale });
    Object.assign(document.createElement("a"), { href, download: `${file}.${format}` }).click();
  }

  // The server's figure is in the light colours; the plot knows what was hidden and zoomed since.
  function asOnScreen(name) {
    const chart = charts.get(name);
    const plot = byId(name).querySelector(".js-plotly-plot");
    const { data, layout } = structuredClone(charts.inView(chart, chart.figure));
    for (const [key, axis] of Object.entries(plot.layout)) {
      if (/^[xy]axis/.test(key) && axis.range && !axis.autorange)
        layout[key] = { ...layout[key], range: [...axis.range], autorange: false };
    }
    data.forEach((trace, at) => {
      trace.visible = (plot.data[at]?.visible ?? true) === true;
      trace.name = layout.meta.full_names?.[trace.name] ?? trace.name;
    });
    return { data, layout };
  }

  // Only Plotly knows how many rows its legend will take, so the figure is drawn once out of sight.
  async function legendHeight(figure, size) {
    const trial = document.createElement("div");
    trial.style.cssText = "position: fixed; left: -9999px";
    document.body.append(trial);
    try {
      const { data, layout } = structuredClone(figure);
      await Plotly.newPlot(trial, data, { ...layout, ...size }, { staticPlot: true });
      return trial.querySelector(".legend .bg")?.getBBox().height ?? 0;
    } finally {
      Plotly.purge(trial);
      trial.remove();
    }
  }

  async function saveChart(name, format) {
    if (!charts.get(name)?.figure) return;
    const figure = asOnScreen(name);
    const { layout } = figure;
    const { clientHeight, clientWidth } = byId(name);
    const { width, height } = clientHeight > 1.3 * clientWidth ? UPRIGHT : SLIDE;
    layout.font.family = FONT;
    delete layout.title; // The picture gets its own, wrapped to its width.
    const left = layout.margin.l + 12;
    layout.margin = { ...layout.margin, l: left, r: layout.margin.r + 16 };
    layout.legend = { ...layout.legend, maxheight: 2 * height };
    const legend = await legendHeight(figure, { width, height: 3 * height });
    const title = wrapped(layout.meta.description, TITLE.size, width - 2 * EDGE);
    layout.margin.t = EDGE + TITLE.lineHeight * title.length + Math.max(legend, 16) + 14;
    layout.annotations.push(label(title, EDGE - left, EDGE - 4 - layout.margin.t, TITLE.size));
    const size = { width, height: height + Math.max(legend - LEGEND_ROOM, 0) };
    await save(figure, size, format, layout.meta.file);
  }

  // As a figure of nothing but text and rules. A row's heading may have a meaning, which is left out.
  function tableFigure({ caption, header, rows, marked }) {
    const [size, lineHeight, padding] = [15, 20, 7];
    const terms = [header, ...rows].map((row) => row.map((cell) => [cell].flat()[0]));
    const lines = terms.map((row, at) => row.map((text) => wrapped(text, size, at ? 999 : 170)));
    const widths = header.map(
      (_, at) => 28 + Math.max(...lines.flatMap((row) => row[at].map((t) => widthOf(t, size)))),
    );
    const lefts = widths.reduce((found, each) => [...found, found.at(-1) + each], [EDGE]);
    const width = Math.ceil(Math.max(lefts.at(-1) + EDGE, 560));
    lefts.forEach((_, at) => at && (lefts[at] += width - EDGE - lefts.at(-1)));
    const title = wrapped(caption, TITLE.size, width - 2 * EDGE);
    const [annotations, shapes] = [[label(title, EDGE, EDGE, TITLE.size)], []];
    const inPixels = { xref: "paper", yref: "paper", xsizemode: "pixel", ysizemode: "pixel" };
    const box = (x0, x1, top, bottom, fillcolor) => {
      const place = { xanchor: 0, yanchor: 1, x0, x1, y0: -top, y1: -bottom };
      shapes.push({ type: "rect", line: { width: 0 }, fillcolor, ...inPixels, ...place });
    };
    let top = EDGE + TITLE.lineHeight * title.length + 14;
    lines.forEach((row, at) => {
      const bottom = top + lineHeight * Math.max(...row.map((cell) => cell.length)) + 2 * padding;
      if (marked?.[0] === at - 1) box(lefts[marked[1]], lefts[marked[1] + 1], top, bottom, WASH);
      row.forEach((cell, column) => {
        const right = column ? { xanchor: "right", align: "right" } : {};
        const x = column ? lefts[column + 1] - padding : EDGE;
        annotations.push(label(cell, x, top + padding, size, right));
      });
      box(EDGE, width - EDGE, bottom, bottom + 1, at ? RULE : MUTED);
      top = bottom + 1;
    });
    const axis = { visible: false };
    const margin = { l: 0, r: 0, t: 0, b: 0 };
    const layout = { annotations, shapes, margin, xaxis: axis, yaxis: axis, font: { family: FONT } };
    return [{ data: [], layout }, { width, height: top + EDGE }];
  }

  function saveTable(id, format) {
    const table = lpdash.propsOf(id).children?.props;
    if (!table) return;
    const file = `lpdash-${table.caption.split(" ")[0].toLowerCase()}`;
    return save(...tableFigure(table), format, file);
  }

  lpdash.callbacks({
    savePicture() {
      const { chart, table, part } = dash_clientside.callback_context.triggered_id;
      lpdash.whenCurrent(() => (table ? saveTable(table, part) : saveChart(chart, part)));
      return dash_clientside.no_update;
    },
  });
})();
