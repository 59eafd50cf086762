// Dash components made of the browser's own elements. Their counterparts in dcc have no accessible
// name, and dcc.Dropdown has no groups and no picker of the phone's own.
(() => {
  const element = (...parts) => React.createElement(...parts);
  const MOST_LISTED = 500;
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

  // The names that hold every word of `text`, whatever their case and accents.
  lpdash.search = (names, text) => {
    const words = folded(text).split(/\s+/);
    return text
      ? names.filter((name) => words.every((word) => folded(name).includes(word)))
      : names;
  };

  lpdash.searchBox = (id, value, setValue, onEnter) => ({
    id,
    type: "search",
    placeholder: "Search by name",
    autoComplete: "off",
    value,
    onChange: ({ target }) => setValue(target.value),
    onKeyDown: ({ key }) => key === "Enter" && onEnter(),
  });

  // A dcc.Slider's thumb has no name, and would read out the place of its stop.
  function describeSlider(field, id, spoken) {
    const thumb = field.querySelector("[role=slider]");
    // Dash loads the slider's code only when the first one is shown.
    if (!thumb) return field.isConnected && setTimeout(describeSlider, 30, field, id, spoken);
    thumb.setAttribute("aria-valuetext", spoken);
    for (const part of [thumb, ...field.querySelectorAll("input")]) {
      if (part.hasAttribute("aria-labelledby")) continue;
      part.setAttribute("aria-labelledby", `${id}-label`);
      part.setAttribute("aria-describedby", `${id}-hint ${id}-refusal`);
    }
  }

  // A control with its label, its hint and any refusal. A slider's children are its track and box.
  function Field(props) {
    // During a drag, prefetch.js lays the held value and its hint over those of the settings.
    const [held, setHeld] = React.useState(null);
    const { name, kind, label, hint, refusal, hidden, stops, spoken } = { ...props, ...held };
    const [id, ref] = [props.id.replace(/-field$/, ""), React.useRef()];
    React.useEffect(() => {
      ref.current.preview = setHeld;
      if (stops) describeSlider(ref.current, id, spoken);
    });
    const [control, box = element("span", { id: `${id}-box`, className: "box" }, props.spoken)] = [
      props.children,
    ].flat();
    let heading = null;
    if (stops) {
      const head = {
        className: "field-head",
        "data-readout": kind === "knob" ? held?.spoken : held?.text,
      };
      heading = element(
        "div",
        head,
        element("span", { id: `${id}-label`, className: "label" }, label),
        box,
      );
    } else if (["menu", "textbox", "textarea"].includes(kind)) {
      heading = element("label", { htmlFor: id }, label);
    }
    return element(
      "div",
      { id: props.id, ref, className: `field ${kind}`, "data-field": name, hidden },
      heading,
      control,
      element("p", { id: `${id}-hint`, className: "hint" }, hint),
      element("p", { id: `${id}-refusal`, className: "refusal", role: "alert" }, refusal),
    );
  }

  function Toggle({ id, label, value, setProps }) {
    const onChange = () => setProps({ value: value === "1" ? "0" : "1" });
    const box = element("input", { type: "checkbox", value: 1, checked: value === "1", onChange });
    const labelled = element("label", null, box, element("span", null, label));
    return element("div", { id, className: "tick-box" }, labelled);
  }

  // `options` are [value, label] pairs; a group is [heading, options]. A third part disables one.
  const listed = (options) =>
    options.map(([value, label, reason]) =>
      Array.isArray(label)
        ? element("optgroup", { key: value, label: value }, listed(label))
        : element(
            "option",
            { key: value, value, disabled: Boolean(reason), title: reason },
            reason ? `${label} (${reason})` : label,
          ),
    );

  function Menu({ id, options = [], value, disabled, setProps }) {
    const onChange = ({ target }) => setProps({ value: target.value });
    return element("select", { id, value: value ?? "", disabled, onChange }, listed(options));
  }

  // Radio buttons; or with `many`, check boxes whose `value` lists the ticked ones with commas.
  function Choices({ id, options, value, label, many, headed, className, setProps }) {
    const ticked = (value ?? "").split(",");
    const toggled = (key) =>
      options.map(([each]) => each).filter((each) => ticked.includes(each) !== (each === key));
    const boxes = options.map(([key, text]) => {
      const onChange = () => setProps({ value: many ? toggled(key).join(",") : key });
      const box = {
        type: many ? "checkbox" : "radio",
        name: id,
        value: key,
        checked: ticked.includes(key),
        onChange,
      };
      return element("label", { key }, element("input", box), element("span", null, text));
    });
    const role = many ? "group" : "radiogroup";
    const heading = headed && element("p", { className: "label" }, label);
    const row = element("div", { id, className, role, "aria-label": label }, boxes);
    return element(React.Fragment, null, heading, row);
  }

  // A searchable list of the series in a file.
  function Picker({ id, names = [], noun = "series", value, setProps }) {
    const [search, setSearch] = React.useState("");
    const all = React.useMemo(() => names.join("\n"), [names]);
    React.useEffect(() => setSearch(""), [all]);
    const found = lpdash.search(names, search);
    const first = found.slice(0, MOST_LISTED);
    if (found.indexOf(value) >= MOST_LISTED) first.splice(-1, 1, value);
    const options = first.map((name) =>
      element("option", { key: name, value: name, title: name }, name),
    );
    const more = found.length
      ? `${found.length - MOST_LISTED} more: search to narrow`
      : "No series has that name";
    const box = lpdash.searchBox(
      id,
      search,
      setSearch,
      () => {
        if (!found.length) return;
        setProps({ value: found[0] });
        setSearch("");
      },
    );
    const list = {
      size: search ? 5 : 1, // A list only while searching, which leaves the sliders in view.
      "aria-label": "Series in the file",
      // Set here, since React would select the first option when the search hides the current one.
      ref: (select) => select && (select.value = value),
      onChange: ({ target }) => setProps({ value: target.value }),
      onClick: () => setSearch(""),
    };
    return element(
      "div",
      { className: `picker-box of-${noun}`, hidden: names.length < 2 },
      element("label", { htmlFor: id }, `${names.length.toLocaleString("en")} ${noun} in the file`),
      element("input", box),
      element(
        "select",
        list,
        options,
        options.length === found.length && found.length
          ? null
          : element("option", { disabled: true }, more),
      ),
    );
  }

  // One component and not one for each cell, since each slows every update of the page.
  function Table({ caption, header, rows, marked }) {
    const cell = (tag, text, more) => {
      const [term, meaning] = [text].flat();
      return element(tag, more, term, meaning && element("small", null, meaning));
    };
    const line = (cells, row) => {
      const look = (column) =>
        marked?.[0] === row && (marked[1] ?? column) === column ? "marked" : null;
      const each = (text, key) =>
        cell(key ? "td" : "th", text, { key, scope: key ? null : "row", className: look(key) });
      return element("tr", { key: row }, cells.map(each));
    };
    const head = element(
      "thead",
      null,
      element(
        "tr",
        null,
        header.map((text, key) => cell("th", text, { key, scope: "col" })),
      ),
    );
    // A table that scrolls sideways must be reachable from the keyboard.
    const frame = { className: "table", tabIndex: 0, role: "region", "aria-label": caption };
    return element(
      "div",
      frame,
      element("table", null, head, element("tbody", null, rows.map(line))),
    );
  }

  window.lpdash_components = { Field, Toggle, Menu, Choices, Picker, Table };
})();
