// Sends a file to be read, and keeps the series that comes back in the "upload" store and the tab.
// Not dcc.Upload, which turns a large file away in silence, and whose base64 would cross the
// network again with each answer to a question about the file.
(() => {
  const { byId } = lpdash;
  const { html } = lpdash.dash;
  const [SERIES_KEY, FILE_KEY] = ["lpdash.series", "lpdash.file"];
  const LARGEST_KEPT_FILE = 2e6;

  let kept = recall(SERIES_KEY); // The series in use: { upload, contents }.
  if (!kept?.upload || !Array.isArray(kept.contents?.names)) kept = null;
  let file = kept && recallFile(); // Its file, for picking another series or option.
  let refused = null; // The last attempt, if it failed: an option may yet mend it.
  let attempts = 0;

  function recall(key) {
    try {
      return JSON.parse(sessionStorage.getItem(key));
    } catch {
      return null;
    }
  }

  function recallFile() {
    const text = recall(FILE_KEY);
    return (
      text && new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], kept.upload.file)
    );
  }

  // False if the series does not fit. The old one goes first, so that it can never come back.
  function store(bytes) {
    try {
      for (const key of [SERIES_KEY, FILE_KEY]) sessionStorage.removeItem(key);
      sessionStorage.setItem(SERIES_KEY, JSON.stringify(kept));
    } catch {
      return false;
    }
    if (bytes.length > LARGEST_KEPT_FILE) return true;
    try {
      const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
      sessionStorage.setItem(FILE_KEY, JSON.stringify(btoa(text)));
    } catch {
      // After a reload, picking another series will ask for the file again.
    }
    return true;
  }

  const tell = (outcome) => dash_clientside.set_props("reading", { data: outcome });

  async function send({ file, place, options }, isUnwanted) {
    const limit = lpdash.constants.maxFile;
    if (file.size > limit) {
      const sizes = `It is ${Math.ceil(file.size / 2 ** 20)} MB, and the limit is ${limit / 2 ** 20} MB.`;
      return { problem: `${sizes} Save only the series that you need.` };
    }
    // A copy, because a browser will not read a file again once it has changed on disk.
    const body = await file.arrayBuffer().catch(() => null);
    if (!body) return { problem: "The browser could not open it. Choose the file again." };
    const asked = encodeURIComponent(
      JSON.stringify({ file: file.name.slice(-200), place, options }),
    );
    const headers = { "Content-Type": "application/octet-stream", "X-Reading": asked };
    const response = await lpdash.reach(
      `${lpdash.constants.root}_page/read`,
      { method: "POST", body, headers },
      300_000,
      isUnwanted,
    );
    if (!response) return {};
    const answer =
      response.ok &&
      (await response
        .clone()
        .json()
        .catch(() => null));
    return answer
      ? { ...answer, bytes: new Uint8Array(body) }
      : { problem: await lpdash.problemIn(response) };
  }

  function read(attempt) {
    const turn = ++attempts;
    const isUnwanted = () => turn !== attempts;
    return lpdash.whileBusy(async () => {
      const { bytes, problem, option, choices, ...answer } = await send(attempt, isUnwanted);
      if (!isUnwanted() && !byId("drop")) await lpdash.follow(byId("to-series"));
      if (isUnwanted()) return;
      if (problem) {
        refused = attempt;
        const opening = `${attempt.file.name} ${option ? "needs your answer" : "was not read"}.`;
        return tell({
          problem: `${opening} ${problem} The previous series is still in use.`,
          option,
          choices,
        });
      }
      [kept, file, refused] = [answer, new File([bytes], attempt.file.name), null];
      if (!store(bytes))
        lpdash.toast("This tab cannot store the series, so a reload will ask for the file again.");
      tell({});
      dash_clientside.set_props("upload", { data: kept.upload });
      lpdash.edit([["data", "upload"]]);
      return true;
    }, "Reading the file…");
  }

  function readAgain(changes) {
    const place = kept.contents.names.indexOf(kept.contents.name);
    if (file) return read({ file, place, options: kept.upload.options, ...changes });
    tell({
      problem: `This tab kept the series but not the whole file. Choose ${kept.upload.file} again first.`,
    });
  }

  const optionsInUse = () => (refused ?? kept?.upload)?.options ?? {};

  lpdash.restoreUpload = () => kept && dash_clientside.set_props("upload", { data: kept.upload });

  // For the Many series view, which reads all the series of the same file.
  lpdash.upload = {
    current: () =>
      kept && { file, name: kept.upload.file, options: kept.upload.options, count: kept.contents.names.length },
    answer: (option, value) => read({ ...refused, options: { ...refused.options, [option]: value } }),
    pick: (name) => readAgain({ place: kept.contents.names.indexOf(name) }),
  };

  lpdash.callbacks({
    // `preview` is that of the example in use, if one is.
    showFile(preview, reading) {
      const example = preview?.length ? preview : null;
      const { outputs_list: outputs, triggered } = dash_clientside.callback_context;
      if (triggered.length === 1 && triggered[0].prop_id === "example-shown.data") refused = null;
      const { problem = "", option, choices = {} } = (refused || !file ? reading : null) ?? {};
      const contents = example
        ? { names: [], preview: example }
        : (kept?.contents ?? { names: [], preview: [] });
      const answers = Object.entries(choices).map(([answer, label]) =>
        html("Button", label, {
          id: { answers: option, answer },
          className: "button",
          type: "button",
        }),
      );
      return [
        problem,
        answers,
        contents.names,
        contents.name ?? "",
        contents.preview.map((cells) =>
          html(
            "Tr",
            cells.map((cell) => html("Td", cell)),
          ),
        ),
        Boolean(example) && !refused,
        `How ${refused?.file.name ?? kept?.upload.file} is read.`,
        outputs.at(-1).map(({ id }) => optionsInUse()[id.option] ?? ""),
      ];
    },

    pickSeries(name) {
      if (name && kept && name !== kept.contents.name)
        readAgain({ place: kept.contents.names.indexOf(name) });
    },

    setReadingOptions(_values, presses) {
      const {
        inputs_list: [menus],
        triggered_id: pressed,
      } = dash_clientside.callback_context;
      const options = Object.fromEntries(
        menus.filter((menu) => menu.value).map((menu) => [menu.id.option, menu.value]),
      );
      if (pressed?.answers && presses.some(Boolean)) options[pressed.answers] = pressed.answer;
      if (menus.every(({ id }) => options[id.option] === optionsInUse()[id.option])) return;
      if (refused) read({ ...refused, options });
      else if (kept) readAgain({ options });
    },

    usePasted: (_clicks, text) =>
      void read({ file: new File([text ?? ""], "pasted.txt"), options: {} }),
  });

  // A browser opens its file chooser only from within the click itself.
  document.addEventListener(
    "click",
    ({ target }) => target.closest?.("#drop") && byId("file").click(),
  );
  byId("file").addEventListener("change", ({ target }) => {
    if (target.files.length) read({ file: target.files[0], options: {} });
    target.value = ""; // Or the same file, chosen twice, would fire no event.
  });
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", name === "dragover");
      if (name !== "drop") return;
      const [first, second] = event.dataTransfer.files;
      if (second) lpdash.toast(`One file at a time: reading ${first.name}.`);
      read({ file: first, options: {} });
    });
  }
})();
