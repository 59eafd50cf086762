// What a file holds: the searchable list of its series, the preview and the reading options.
(() => {
  const MOST_LISTED = 500;
  const byId = (id) => document.getElementById(id);
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const shown = new WeakMap(); // By picker: the source of the contents that it shows.
  let contents = null;

  function list() {
    const words = folded(byId("picker-search").value).split(/\s+/);
    const found = [...contents.names.entries()].filter(([, name]) => words.every((word) => folded(name).includes(word)));
    const options = found.slice(0, MOST_LISTED).map(([place, name]) => {
      return element("option", { value: place, text: name, title: name, selected: name === contents.name });
    });
    const more = found.length ? `${found.length - MOST_LISTED} more: search to narrow` : "No series has that name";
    if (!found.length || found.length > MOST_LISTED) options.push(element("option", { text: more, disabled: true }));
    byId("picker-list").replaceChildren(...options);
  }

  function preview() {
    const rows = contents.preview.map((cells) => {
      const row = element("tr");
      row.append(...cells.map((textContent) => element("td", { textContent })));
      return row;
    });
    byId("preview").replaceChildren(...rows);
  }

  function showContents(uploaded) {
    const picker = byId("picker");
    const source = uploaded ? lpdash.upload.contents() : picker.dataset.contents;
    if (source && source !== shown.get(picker)) {
      const before = contents?.names.join();
      contents = uploaded ? source : JSON.parse(source);
      shown.set(picker, source);
      if (contents.names.join() !== before) byId("picker-search").value = "";
      byId("picker-label").textContent = `${contents.names.length.toLocaleString("en")} series in this file`;
      list();
      preview();
    }
    picker.hidden = !source || contents.names.length < 2;
    byId("previewing").hidden = !source;
  }

  function pick(place) {
    if (byId("picker").dataset.contents === "upload") lpdash.upload.pick(place);
    else lpdash.change([["column", contents.names[place]]]);
  }

  lpdash.picker = {
    show() {
      const uploaded = byId("picker").dataset.contents === "upload";
      showContents(uploaded);
      const upload = lpdash.upload.current();
      Object.assign(byId("your-file"), { hidden: !upload, disabled: !upload, text: `Your file: ${upload?.file ?? "none"}` });
      const last = lpdash.upload.lastRead();
      if (last?.refused && contents) list(); // Back to the series that is still in use.
      byId("reading-options").hidden = !(uploaded || last?.refused);
      byId("reading-file").textContent = last ? `How ${last.file} is read.` : "";
      for (const menu of document.querySelectorAll("[data-option]")) menu.value = last?.options[menu.dataset.option] ?? "";
    },
  };

  document.addEventListener("input", ({ target }) => target.id === "picker-search" && list());
  document.addEventListener("change", ({ target }) => target.id === "picker-list" && pick(Number(target.value)));
  document.addEventListener("keydown", ({ target, key }) => {
    const first = target.id === "picker-search" && key === "Enter" && byId("picker-list").options[0];
    if (first && !first.disabled) pick(Number(first.value));
  });
})();
