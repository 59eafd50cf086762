// The Many series view's own components: the list of series to tick, the progress and the table.
// Not dash-ag-grid, whose main script of 1.3 MB Dash would load in every view.
(() => {
  const element = (...parts) => React.createElement(...parts);
  const MOST_LISTED = 300;
  const count = (number) => number.toLocaleString("en");
  const button = (label, look, onClick, more) =>
    element("button", { type: "button", className: `button ${look}`, onClick, ...more }, label);

  function Checklist({ id, names = [], ticked: given = [], setProps }) {
    const [search, setSearch] = React.useState("");
    const all = names.join("\n");
    const list = React.useRef();
    React.useEffect(() => {
      setSearch("");
      list.current.scrollTop = list.current.querySelector(":checked")?.parentNode.offsetTop ?? 0;
    }, [all]);
    const ticked = new Set(given);
    const found = lpdash.search(names, search);
    const tick = (wanted) => {
      const kept = names.filter(wanted);
      setProps({ ticked: kept, value: kept.length === names.length ? "all" : JSON.stringify(kept) });
    };
    const matches = new Set(found);
    const only = () => tick((name) => matches.has(name));
    const item = (name) => {
      const onChange = () => tick((each) => ticked.has(each) !== (each === name));
      const box = element("input", { type: "checkbox", checked: ticked.has(name), onChange });
      return element("label", { key: name }, box, element("span", null, name));
    };
    const box = lpdash.searchBox(id, search, setSearch, () => found.length && only());
    const more = found.length > MOST_LISTED && `${count(found.length - MOST_LISTED)} more: search to narrow`;
    const these = { disabled: !found.length };
    const actions = search
      ? [
          button(`Only these ${count(found.length)}`, "quiet", only, these),
          button("Add", "quiet", () => tick((name) => ticked.has(name) || matches.has(name)), these),
          button("Remove", "quiet", () => tick((name) => ticked.has(name) && !matches.has(name)), these),
        ]
      : [button("All", "quiet", () => tick(() => true)), button("None", "quiet", () => tick(() => false))];
    return element(
      "div",
      { className: "picker-box checklist-box", hidden: !names.length },
      element("label", { htmlFor: id }, `${count(ticked.size)} of ${count(names.length)} series`),
      element("input", box),
      element(
        "div",
        { ref: list, className: "names", role: "group", "aria-label": "Series to analyse" },
        found.slice(0, MOST_LISTED).map(item),
        element("p", { className: "hint" }, found.length ? more : "No series has that name"),
      ),
      element("div", { className: "actions" }, ...actions),
    );
  }

  function Progress({ id, label, value, max, stopped }) {
    if (!label) return element("div", { id, hidden: true });
    return element(
      "div",
      { id, className: "many-progress" },
      element("progress", { value, max, "aria-label": "Progress" }),
      element("span", null, stopped ? `Stopped. ${label}` : label),
      stopped ? button("Continue", "", lpdash.many.begin) : button("Cancel", "", lpdash.many.cancel),
    );
  }

  // The columns are the name, the row's cells, and its notices.
  function sortValue(row, column, last) {
    if (column === 0) return row.name;
    if (row.problem) return column === last ? Infinity : null;
    return column === last ? row.notices.length : row.cells[column - 1].value;
  }

  // A row with no value comes last, whichever way the column is sorted.
  function sorted(rows, { column, sign }, last) {
    return [...rows].sort((first, second) => {
      const [a, b] = [sortValue(first, column, last), sortValue(second, column, last)];
      if (a === null || b === null) return (a === null) - (b === null);
      return sign * (a.localeCompare?.(b, "en", { numeric: true }) ?? (a > b) - (a < b));
    });
  }

  function notesOf({ why, notices }) {
    const texts = why ? [why, ...notices] : notices;
    const counted = notices.length === 1 ? "1 notice" : `${notices.length} notices`;
    const label = [why && "Why", notices.length && counted].filter(Boolean).join(", ");
    const paragraphs = texts.map((text) => element("p", null, text));
    return label && element("details", null, element("summary", null, label), ...paragraphs);
  }

  function seriesRow(row, width, start) {
    const { name, href } = row;
    const onClick = (event) => {
      if (!href.includes("data=upload")) return;
      event.preventDefault();
      event.stopPropagation();
      lpdash.many.openSeries(name, event.currentTarget.href);
    };
    const shown = [start && element("span", { className: "unseen" }, start), name.slice(start.length)];
    const heading = element("th", { scope: "row" }, ...(href ? [element("a", { href, onClick }, ...shown)] : shown));
    if (row.problem) {
      const look = { colSpan: width - 1, className: "words failed-row" };
      return element("tr", { key: name }, heading, element("td", look, `Not analysed. ${row.problem}`));
    }
    const cells = row.cells.map(({ text, note, marked }, key) =>
      element("td", { key, className: marked ? "worse" : null }, text, note && element("small", null, note)),
    );
    const notes = element("td", { className: "words" }, notesOf(row));
    return element("tr", { key: name, className: row.isTotal ? "marked" : null }, heading, cells, notes);
  }

  // Every name begins with `start`, so only the heading shows that.
  function SeriesTable({ id, columns = [], rows = [], start = "" }) {
    const [order, setOrder] = React.useState({}); // Until a heading is clicked, the server's.
    const headings = [["Series", start && `${start}…`], ...columns, ["Notices"]];
    const heading = ([title, meaning], column) => {
      const isSorted = column === order.column;
      const onClick = () => setOrder({ column, sign: isSorted ? -order.sign : column ? -1 : 1 });
      const way = order.sign > 0 ? "ascending" : "descending";
      return element(
        "th",
        { key: column, scope: "col", "aria-sort": isSorted ? way : null },
        element("button", { type: "button", onClick }, title),
        meaning && element("small", null, meaning),
      );
    };
    const last = headings.length - 1;
    const ordered = order.column <= last ? sorted(rows, order, last) : rows;
    const head = element("thead", null, element("tr", null, headings.map(heading)));
    const body = element("tbody", null, ordered.map((row) => seriesRow(row, headings.length, start)));
    const frame = { id, className: "table", tabIndex: 0, role: "region", "aria-label": "Each series" };
    return element("div", frame, element("table", null, head, body));
  }

  Object.assign(window.lpdash_components, { Checklist, Progress, SeriesTable });
})();
