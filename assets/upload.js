// Sends a file to be read, and keeps the series that comes back in the "upload" store and the tab.
// Not dcc.Upload, which turns a large file away in silence, and whose base64 would cross the
// network again with each answer to a question about the file.
(() => {
  const { byId } = lpdash;
  const { html } = lpdash.dash;
  const [SERIES_KEY, FILE_KEY, EXPORT_KEY] = ["lpdash.series", "lpdash.file", "lpdash.export"];
  const LARGEST_KEPT_FILE = 2e6;

  let kept = recall(SERIES_KEY); // The series in use: { upload, contents }.
  if (!kept?.upload || !Array.isArray(kept.contents?.names)) kept = null;
  let file = kept && recallFile(); // Its file, for picking another series or option.
  let refused = null; // The last attempt, if it failed: an option may yet mend it.
  let attempts = 0;
  let followed = kept && recall(EXPORT_KEY); // The export of several series that the file follows.
  let previous = followed ?? asExport(kept?.upload); // Last month's export, as the server read it.
  let exported = null; // Its file.
  let isWaiting = false; // Whether the next file must be a later release of that.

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
      for (const key of [SERIES_KEY, FILE_KEY, EXPORT_KEY]) sessionStorage.removeItem(key);
      sessionStorage.setItem(SERIES_KEY, JSON.stringify(kept));
    } catch {
      return false;
    }
    if (!bytes || bytes.length > LARGEST_KEPT_FILE) return true;
    try {
      // If this does not fit, the file is not kept either, or a reload would rank it afresh.
      if (followed) sessionStorage.setItem(EXPORT_KEY, JSON.stringify(followed));
      const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
      sessionStorage.setItem(FILE_KEY, JSON.stringify(btoa(text)));
    } catch {
      // After a reload, picking another series will ask for the file again.
    }
    return true;
  }

  const tell = (outcome) => dash_clientside.set_props("reading", { data: outcome });

  // What the server compares the file with: last month's export, or the series that it replaces.
  // `asData` has it read the table of a file that is itself an export.
  function preambleFor({ isAgain, isInUse, asData, example }) {
    if (isAgain || asData) return { asData: true, ...(previous && { previous }) };
    if (isWaiting) return { previous, required: true, example, asData: isInUse };
    if (followed && byId("many-view")) return { previous: followed };
    const settings = byId("series-view") && lpdash.propsOf("series-settings").data;
    return kept && settings ? { replaced: { settings, upload: kept.upload } } : {};
  }

  // The analysis that an upload is compared with, in the form of an export of one series.
  function asExport(upload) {
    const { file, document } = upload?.previous ?? {};
    return document ? { file, names: [upload.name], documents: [document] } : null;
  }

  async function send({ file, place, options, ...attempt }, isUnwanted) {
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
    let preamble = new Blob([JSON.stringify(preambleFor(attempt))]);
    // The offer to compare must not cost a file its place within the limit.
    if (!isWaiting && preamble.size + file.size > limit) preamble = new Blob([]);
    const headers = {
      "Content-Type": "application/octet-stream",
      "X-Reading": asked,
      "X-Preamble": preamble.size,
    };
    const response = await lpdash.reach(
      `${lpdash.constants.root}_page/read`,
      { method: "POST", body: new Blob([preamble, body]), headers },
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

  // True once a series is in use, and "export" for last month's export.
  function read(attempt) {
    const turn = ++attempts;
    const isUnwanted = () => turn !== attempts;
    return lpdash.whileBusy(async () => {
      const reply = await send(attempt, isUnwanted);
      if (!isUnwanted() && !byId("drop")) await lpdash.follow(byId("to-series"));
      if (isUnwanted()) return;
      if (reply.previous) {
        [previous, isWaiting, exported] = [reply.previous, true, attempt.file];
        if (!attempt.hasCompanion) await compareWithPrevious();
        return "export";
      }
      if (attempt.onlyIfExport && reply.upload)
        return lpdash.toast(`One data file at a time: ${attempt.file.name} was left out.`);
      return reply.problem ? refuse(attempt, reply) : use(attempt, reply);
    }, "Reading the file…");
  }

  function refuse(attempt, { problem, option, choices, mismatch }) {
    const name = attempt.file.name;
    if (attempt.isInUse) return awaitRelease(attempt.example ? "" : `It does not fit ${name}. ${problem} `);
    refused = attempt;
    if (mismatch) [option, choices] = ["previous", { forget: `Open it without ${previous.file}` }];
    const fault = mismatch ? `does not follow ${previous.file}` : option ? "needs your answer" : "was not read";
    tell({ problem: `${name} ${fault}. ${problem} The previous series is still in use.`, option, choices });
  }

  function use(attempt, { bytes, ...answer }) {
    const isNextFile = file && !attempt.isAgain && !attempt.isInUse && byId("many-view");
    [kept, refused] = [answer, null];
    file = attempt.example ? null : new File([bytes], attempt.file.name);
    const compared = kept.upload.previous;
    if (!attempt.isAgain) {
      if (!compared?.file) previous = asExport(kept.upload);
      followed = previous?.names.length > 1 ? previous : null;
      // An export beside its own data still waits for this month's.
      isWaiting &&= !compared?.isLonger;
    }
    if (!store(attempt.example ? null : bytes))
      lpdash.toast("This tab cannot store the series, so a reload will ask for the file again.");
    tell({});
    dash_clientside.set_props("upload", { data: kept.upload });
    const keep = compared?.file && byId("series-view") ? [["previous", attempt.isAgain ? "first" : "1"]] : [];
    lpdash.edit([...(isNextFile ? [["file", "new"]] : []), ["data", "upload"], ...keep]);
    // On a phone the answer stands above the button that chose the file.
    if (!attempt.isAgain) scrollTo(0, 0);
    return true;
  }

  // This month's file may have come first, or be an example.
  function compareWithPrevious() {
    const data = new URLSearchParams(lpdash.propsOf(`${lpdash.view().name}-settings`).data.query).get("data");
    if (data && data !== "upload")
      return read({ file: new File([], `${data}.csv`), options: {}, example: data, isInUse: true });
    if (!data || !file) return awaitRelease("");
    const { name, options } = kept.upload;
    const place = previous.names.includes(name) && !byId("many-view") ? kept.contents.names.indexOf(name) : undefined;
    return read({ file, place, options, isInUse: true });
  }

  function awaitRelease(why) {
    const [first, ...others] = previous.names;
    const what = others.length ? `${others.length + 1} series` : `“${first}”`;
    refused = null;
    tell({
      waiting: `${previous.file} holds last month's analysis of ${what}. ${why}Now drop this month's file.`,
      option: "previous",
      choices: { data: "Or open it as data" },
    });
  }

  // Last month's export and this month's file may come together, in either order.
  async function readFiles(files) {
    const likeness = ({ name }) => 2 * /lpdash/i.test(name) + /\.(xlsx|json)$/i.test(name);
    const [first, second, third] = [...files].sort((a, b) => likeness(b) - likeness(a));
    if (third) lpdash.toast(`Too many files: reading ${first.name} and ${second.name}.`);
    const outcome = await read({ file: first, options: {}, hasCompanion: Boolean(second) });
    if (second && outcome) await read({ file: second, options: {}, onlyIfExport: outcome === true });
  }

  // `option` is one of the reader's, or "previous" to do without last month's export.
  function answer(option, value) {
    if (option !== "previous") return read({ ...refused, options: { ...refused.options, [option]: value } });
    [previous, isWaiting] = [null, false];
    return read(value === "data" ? { file: exported, options: {}, asData: true } : refused);
  }

  function readAgain(changes) {
    const place = kept.contents.names.indexOf(kept.contents.name);
    if (file) return read({ file, place, options: kept.upload.options, isAgain: true, ...changes });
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
    answer,
    previous: () => followed,
    forgetPrevious() {
      [followed, previous, isWaiting] = [null, null, false];
      sessionStorage.removeItem(EXPORT_KEY);
    },
    pick: (name) => readAgain({ place: kept.contents.names.indexOf(name) }),
  };

  lpdash.callbacks({
    // `preview` is that of the example in use, if one is.
    showFile(preview, reading) {
      const example = preview?.length ? preview : null;
      const { outputs_list: outputs, triggered } = dash_clientside.callback_context;
      if (triggered.length === 1 && triggered[0].prop_id === "example-shown.data") refused = null;
      const { problem = "", option, choices = {} } = (refused || !file || isWaiting ? reading : null) ?? {};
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
        (isWaiting && reading?.waiting) || "",
        answers,
        contents.names,
        contents.name ?? "",
        contents.noun ?? "series",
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
      if (pressed?.answers && presses.some(Boolean)) return void answer(pressed.answers, pressed.answer);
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
    if (target.files.length) lpdash.whileBusy(() => readFiles([...target.files]));
    target.value = ""; // Or the same file, chosen twice, would fire no event.
  });
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", name === "dragover");
      if (name !== "drop") return;
      lpdash.whileBusy(() => readFiles([...event.dataTransfer.files]));
    });
  }
})();
