// The Many series view: posts the file with the settings, and shows what the server streams back.
(() => {
  const { byId } = lpdash;
  const { html } = lpdash.dash;
  const PATIENCE_MS = 3_600_000;
  const RESULTS = ["many-answer", "many-price", "many-warnings", "many-problem"];

  // The latest run: what it `asked`, and its `messages` so far. Back from a series shows them again.
  let run = null;

  const set = (id, props) => byId("many-view") && dash_clientside.set_props(id, props);
  const currentQuery = () => byId("many-view") && lpdash.propsOf("many-settings").data.query;
  const say = (id, children) => set(id, { children });

  // "working" dims results that are out of date, "empty" hides them, and "ready" shows them.
  function setStage(stage) {
    byId("many-view")?.setAttribute("data-stage", stage);
    if (stage === "empty") for (const id of RESULTS) say(id, null);
  }

  function show({ set: updates = [], progress, mode, problem }) {
    for (const [id, props] of updates) set(id, props);
    if (progress) set("many-progress", { ...progress, stopped: false });
    if (!mode && !problem) return;
    if (mode) byId("many-view")?.setAttribute("data-mode", mode);
    setStage(mode ? "ready" : "empty");
    say("many-problem", problem ?? null);
    set("many-progress", { label: null });
  }

  // The tab's file if it is in use and holds several series; otherwise the example, and why.
  function source(query) {
    if (new URLSearchParams(query).get("data") !== "upload") return {};
    const { file, name, options, count } = lpdash.upload.current() ?? {};
    if (count < 2) return { note: `${name} holds one series, so here is the example.` };
    if (file) return { file, options, previous: lpdash.upload.previous() };
    return { note: "This tab does not hold the whole file, so here is the example. Choose the file again." };
  }

  // Passes on each line of the reply. A stream that breaks off throws, and is then asked for again.
  async function follow(response, mine, receive) {
    if (!response.headers.get("Content-Type")?.includes("ndjson")) return response.arrayBuffer();
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    mine.hangUp = () => reader.cancel().catch(() => {});
    for (let rest = ""; mine === run; ) {
      const { value, done } = await reader.read();
      if (done && mine === run) throw new Error("The stream broke off.");
      const lines = `${rest}${value ?? ""}`.split("\n");
      rest = lines.pop();
      for (const line of mine === run ? lines : []) receive(JSON.parse(line));
      if (mine.isWhole) break;
    }
    mine.hangUp();
    return new ArrayBuffer(0);
  }

  async function post(mine, onAnswer) {
    const receive = (message) => {
      if (message.download) mine.downloads[message.download.kind] = message.download;
      if (message.set || message.problem) mine.messages.push(message);
      // The results of settings that have changed since would put a tick back.
      if (byId("many-view") && !lpdash.isBehind()) show(message);
      if (message.mode || message.problem) onAnswer((mine.isAnswered = true));
      // Nobody is waiting for a run whose view has been left.
      if (!mine.isAnswered && !byId("many-view")) stop();
      mine.isWhole = message.done;
    };
    const preamble = new Blob([mine.asked]);
    const options = {
      method: "POST",
      body: new Blob([preamble, mine.bytes]),
      headers: { "Content-Type": "application/octet-stream", "X-Preamble": preamble.size },
      read: (response) => follow(response, mine, receive),
    };
    const address = `${lpdash.constants.root}many/_page/run`;
    const response = await lpdash.reach(address, options, PATIENCE_MS, () => mine !== run);
    if (response && !response.ok) show({ problem: await lpdash.problemIn(response) });
    if (mine === run && !mine.isWhole) run = null;
    mine.isOver = true;
  }

  async function start() {
    const query = currentQuery();
    const { file, options, previous, note } = source(query);
    const bytes = new Uint8Array(file ? await file.arrayBuffer() : 0);
    if (query === null || query !== currentQuery()) return;
    const asked = JSON.stringify({ query, file: file?.name.slice(-200), options, previous });
    const isSameFile = run && indexedDB.cmp(run.bytes, bytes) === 0;
    say("many-stand-in", note ?? null);
    byId("many-view").toggleAttribute("data-updating", Boolean(previous));
    if (isSameFile && run.asked === asked) {
      run.messages.forEach(show);
      return run.answer;
    }
    stop();
    setStage(isSameFile && byId("many-view").dataset.stage !== "empty" ? "working" : "empty");
    show({ progress: { label: "Reading the series", value: 0, max: 1 } });
    const mine = (run = { asked, bytes, messages: [], downloads: {} });
    // The downloads go on arriving after the answer, when the page is no longer busy.
    return (mine.answer = new Promise((resolve) => post(mine, resolve).finally(resolve)));
  }

  function stop() {
    run?.hangUp?.();
    run = null;
  }

  function cancel() {
    stop();
    setStage("empty");
    set("many-progress", { stopped: true });
  }

  async function download(kind) {
    while (run && !run.downloads[kind] && !run.isOver) await lpdash.pause(50);
    const { name, pieces, problem } = run?.downloads[kind] ?? {};
    if (!pieces) return lpdash.toast(problem ?? "There is nothing to download until every series is done.");
    const parts = pieces.map((text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0)));
    if (parts.length > 1) {
      const plotly = await lpdash.reach(document.querySelector("script[src*='plotly.']").src, {}, 60_000, () => false);
      if (!plotly.ok) return lpdash.toast(await lpdash.problemIn(plotly));
      parts.splice(1, 0, await plotly.blob());
    }
    const href = URL.createObjectURL(new Blob(parts));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const begin = () => lpdash.whileBusy(() => lpdash.settled().then(start));

  lpdash.callbacks({
    // Dash runs this as the view is being drawn, before its elements are in the document.
    // It returns whether the work is stopped.
    runForMany() {
      begin();
      return false;
    },

    // Returns why the last file was not read, what is awaited, and the answers to any question about it.
    askAboutFile(reading) {
      const { problem = null, waiting = null, option, choices = {} } = reading ?? {};
      const offer = ([answer, label]) =>
        html("Button", label, { type: "button", className: "button", "data-many-answer": answer, "data-option": option });
      return [problem, waiting, Object.entries(choices).map(offer)];
    },
  });

  // The Series view holds one series of the file at a time, so that one is fetched first.
  const openSeries = async (name, href) => (await lpdash.upload.pick(name)) && lpdash.follow({ href });

  lpdash.many = { begin, cancel, openSeries };

  document.addEventListener("click", ({ target }) => {
    const data = target.closest?.("#many-view button")?.dataset ?? {};
    if ("manyAfresh" in data) lpdash.upload.forgetPrevious();
    if (data.manyEdit) lpdash.edit(JSON.parse(data.manyEdit));
    if (data.manyAnswer) lpdash.upload.answer(data.option, data.manyAnswer);
    if (data.manyFile)
      lpdash.whenCurrent(() => lpdash.whileBusy(() => download(data.manyFile), "Preparing the file…"));
  });
})();
