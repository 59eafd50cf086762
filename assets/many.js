// Runs the Many series view. The server keeps nothing, so the series and their results are held
// here, and each step is asked for a few series at a time: that gives progress, and Cancel.
(() => {
  const { byId } = lpdash;
  const { html } = lpdash.dash;
  const AT_ONCE = 3;
  const MOST_PASSED_OVER = 5;
  const MOST_IN_BATCH = 16;
  const BATCH_CHARACTERS = 48_000;
  const RESULTS = ["many-answer", "many-price", "many-warnings", "many-problem"];
  const GONE = "It is in last month's file, but not in this one.";
  const CHART = { view: "many", chart: "many-chart", part: "figure" };

  class Refusal extends Error {}
  class Overtaken extends Error {}

  let turns = 0;
  let running = null;
  let example = null; // The contents of the example, and of the last file: { series, ... }.
  let upload = null;
  let declined = null; // Last month's export, if the user would rather rank afresh.
  let work = {}; // For one file and its settings: the replays so far, by name.
  let result = {}; // For one choice of its series: the ranking, and their summaries by name.

  const set = (id, props) => byId("many-view") && dash_clientside.set_props(id, props);
  const say = (id, children) => set(id, { children });
  const count = (number) => number.toLocaleString("en");
  const button = (label, look, more) =>
    html("Button", label, { type: "button", className: `button ${look}`, ...more });

  // "working" dims results that are out of date, "empty" hides them, and "ready" shows them.
  function setStage(stage) {
    byId("many-view")?.setAttribute("data-stage", stage);
    if (stage === "empty") for (const id of RESULTS) say(id, null);
  }

  async function post(step, options, turn) {
    const isUnwanted = () => turn !== turns || !byId("many-view");
    const address = `${lpdash.constants.root}many/_page/${step}`;
    const response = await lpdash.reach(address, { method: "POST", ...options }, 120_000, isUnwanted);
    if (!response) throw new Overtaken();
    if (response.status === 413)
      throw new Refusal("That is too much for the page. Tick fewer series, or use “lpdash choose”.");
    if (!response.ok) throw new Refusal(await lpdash.problemIn(response));
    if (response.headers.has("X-File")) return response;
    const reply = await response.json();
    if (isUnwanted()) throw new Overtaken();
    if (reply.problem) throw new Refusal(reply.problem);
    return reply;
  }

  function ask(step, about, more, turn) {
    const headers = { "Content-Type": "application/json" };
    return post(step, { headers, body: JSON.stringify({ ...about, ...more }) }, turn);
  }

  async function readUpload({ file, options }, turn) {
    const body = new Uint8Array(await file.arrayBuffer());
    const asked = JSON.stringify({ file: file.name.slice(-200), options });
    const isSame = upload?.asked === asked && indexedDB.cmp(upload.body, body) === 0;
    if (!isSame) {
      const headers = { "X-Reading": encodeURIComponent(asked) };
      const contents = await post("read", { headers, body }, turn);
      upload = { ...contents, asked, body, file: file.name, title: file.name, options };
    }
    return upload;
  }

  // The tab's file if it is in use and holds several series, and otherwise the example.
  async function sourceOf(query, turn) {
    const current = query.get("data") === "upload" && lpdash.upload.current();
    let note = "";
    if (current && current.count < 2) note = `${current.name} holds one series, so here is the example.`;
    else if (current?.file) return [await readUpload(current, turn), note];
    else if (query.get("data") === "upload")
      note = "This tab does not hold the whole file, so here is the example. Choose the file again.";
    example ??= { ...(await post("read", {}, turn)), file: null };
    return [example, note];
  }

  function showSource(source, note) {
    const back = source.file && button("Back to the example", "inline", { "data-many-example": "" });
    say("many-source", [
      html("P", note, { className: "notice" }),
      html("P", [html("B", source.title), " ", back]),
      html("P", [source.credit, ...source.notices].filter(Boolean).join(" "), { className: "hint" }),
    ]);
    set("many-series", { names: source.series.map(({ name }) => name) });
  }

  // The series that are ticked and of one frequency, and what the server should know of the choice.
  function choose(source, query, previous) {
    const names = lpdash.tickedNames(source.series.map(({ name }) => name), query.get("series"));
    const ticked = source.series.filter(({ name }) => names.has(name));
    const counts = new Map();
    for (const { frequency } of ticked)
      if (frequency) counts.set(frequency, (counts.get(frequency) ?? 0) + 1);
    const mixed = counts.size > 1 && !previous;
    const frequency = mixed ? query.get("frequency") : [...counts.keys()][0];
    const offer = ([each, number]) =>
      button(`The ${count(number)} ${each} series`, each === frequency ? "chip primary" : "chip", {
        "data-many-frequency": each,
        "aria-pressed": `${each === frequency}`,
      });
    say("many-frequencies", mixed ? [...counts].map(offer) : null);
    if (mixed && !counts.has(frequency))
      throw new Refusal("The series have different frequencies, and one filter suits only one. Which?");
    const series = ticked.filter((each) => !mixed || !each.frequency || each.frequency === frequency);
    const most = Number(document.querySelector("[data-most]").dataset.most);
    if (!series.length) throw new Refusal("No series is ticked. Tick some in the list.");
    if (series.length > most)
      throw new Refusal(
        `${count(series.length)} series are ticked, and this page takes ${most}. ` +
          "Search for fewer and tick those, or use the command “lpdash choose”.",
      );
    const parts = ticked.length < source.series.length ? [...names] : [];
    return { series, frequency: frequency ?? null, parts, mixed };
  }

  // Takes a step for every series that `done` lacks. The server does as many of a batch as it has
  // time for, and the rest go back to the queue, as do those that it leaves to another worker.
  async function forEach(series, done, send, onProgress) {
    const queue = series.filter(({ name }) => !done.has(name));
    const passedOver = new Map();
    const lane = async () => {
      while (queue.length) {
        const fit = Math.floor(BATCH_CHARACTERS / JSON.stringify(queue[0]).length);
        const batch = queue.splice(0, Math.max(1, Math.min(fit, MOST_IN_BATCH, queue.length >> 1)));
        const mayWait = ({ name }) => (passedOver.get(name) ?? 0) < MOST_PASSED_OVER;
        const reply = await send({ series: batch.map((each) => ({ ...each, may_wait: mayWait(each) })) });
        for (const [place, answer] of reply.done.entries()) {
          const { name } = batch[place];
          if (answer) done.set(name, answer);
          else {
            passedOver.set(name, (passedOver.get(name) ?? 0) + 1);
            queue.push(batch[place]);
          }
        }
        queue.unshift(...batch.slice(reply.done.length));
        report();
      }
    };
    const report = () => onProgress(series.filter(({ name }) => done.has(name)).length);
    if (queue.length) report();
    await Promise.all(Array.from({ length: AT_ONCE }, lane));
  }

  const showProgress = (label, value, max) =>
    set("many-progress", { label: `${label}: ${value} of ${max} series`, value, max, stopped: false });

  // `result.entries` has each series' name, with its problem if it has one.
  function showRows() {
    const { entries, summaries, columns, link, source } = result;
    const rows = entries.flatMap(({ name, problem, isGone }) => {
      const row = problem ? { name, problem } : summaries.get(name)?.row;
      const which = source.file ? { data: "upload" } : { data: source.example, column: name };
      if (!row) return [];
      const notices = row.notices?.filter((notice) => !source.notices.includes(notice));
      return [{ ...row, notices, href: isGone ? null : `${link}&${new URLSearchParams(which)}` }];
    });
    set("many-rows", { columns, rows });
    return rows;
  }

  function showAnswer(children) {
    for (const [id, each] of Object.entries({ "many-problem": null, ...children })) say(id, each);
    setStage("ready");
  }

  // Last month's export of several series, from when the tab's file is found to follow it.
  function lastMonthOf(source) {
    const previous = source.file && lpdash.upload.previous();
    if (!(previous?.names.length > 1) || previous === declined) return null;
    if (lpdash.propsOf("upload").data?.previous?.file) source.previous = previous;
    return source.previous === previous ? previous : null;
  }

  async function run(text, turn) {
    const query = new URLSearchParams(text);
    const [source, note] = await sourceOf(query, turn);
    const previous = lastMonthOf(source);
    byId("many-view")?.toggleAttribute("data-updating", Boolean(previous));
    if (result.source !== source || (result.previous ?? null) !== previous) setStage("empty");
    showSource(source, note);
    const { series, frequency, parts, mixed } = choose(source, query, previous);
    const about = { query: text, file: source.file, options: source.options, parts, mixed };
    const key = JSON.stringify([series.map(({ name }) => name), parts.length]);
    const job = { source, series, key, about, step: (name, more) => ask(name, about, more, turn) };
    await (previous ? update(job, previous) : rank(job, query, frequency));
    result.isWhole = true;
  }

  async function update({ source, series, key, about, step }, previous) {
    about.previous = previous.file;
    if (result.source !== source || result.previous !== previous || result.key !== key) {
      const names = new Set(source.series.map(({ name }) => name));
      const gone = previous.names.filter((name) => !names.has(name));
      const entries = [...series, ...gone.map((name) => ({ name, problem: GONE, isGone: true }))];
      const link = `${lpdash.constants.root}series?`;
      result = { source, previous, key, about, entries, link, summaries: new Map() };
    }
    const mine = result;
    const { preset } = previous.documents[0].settings;
    const usable = series
      .filter(({ problem }) => !problem)
      .map((each) => ({ ...each, preset, document: previous.documents[previous.names.indexOf(each.name)] }));
    const send = async (batch) => {
      const reply = await step("update", batch);
      mine.columns = reply.columns;
      return reply;
    };
    await forEach(usable, mine.summaries, send, (done) => showProgress("Updating", done, usable.length));
    const moved = showRows().filter(({ why }) => why);
    if (!moved.length) throw new Refusal(`None of these series follows ${previous.file}. Tick others.`);
    const most = moved.reduce((a, b) => (b.cells[0][1] > a.cells[0][1] ? b : a));
    const turned = count(moved.filter((row) => row.turned).length);
    const kept = `Every series keeps its choices from ${previous.file}. `;
    showAnswer({
      "many-answer": `The direction changed in ${turned} of ${count(moved.length)} series, and ${most.name} moved most.`,
      "many-price": html("P", [`${most.name}: ${most.why} ${kept}`, button("Rank the filters afresh", "inline", { "data-many-afresh": "" })]),
      "many-warnings": null,
      "many-rows-note": "Largest move first. A direction that changed is marked. A name opens that series.",
    });
  }

  async function rank({ source, series, key, about, step }, query, frequency) {
    for (const name of ["v", "data", "column", "series", "frequency"]) query.delete(name);
    if (work.source !== source || work.key !== `${query}`) {
      const unread = source.series.filter(({ problem }) => problem);
      const replays = new Map(unread.map(({ name, problem }) => [name, problem]));
      work = { source, key: `${query}`, replays };
    }
    const { replays } = work;
    if (result.work !== work || result.key !== key) {
      const onProgress = (done) => showProgress("Replaying", done, series.length);
      await forEach(series, replays, (batch) => step("replay", batch), onProgress);
      showProgress("Ranking the filters", series.length, series.length);
      const pairs = series.map(({ name }) => [name, replays.get(name)]);
      const ranked = await step("rank", { replays: pairs, frequency });
      const entries = pairs.map(([name, each]) => ({ name, problem: typeof each === "string" && each }));
      result = { ...ranked, work, key, source, entries, about, summaries: new Map() };
    }
    const { ranking, children, figure, summaries } = result;
    showAnswer(children);
    set(CHART, { data: figure });

    const usable = series.filter(({ name }) => typeof replays.get(name) !== "string");
    await forEach(usable, summaries, (batch) => step("summarise", { ...batch, ranking }), (done) => {
      showProgress("Estimating the trends", done, usable.length);
      showRows();
    });
    showRows();
  }

  function start() {
    const turn = ++turns;
    const view = byId("many-view");
    if (!view) return;
    setStage(["ready", "working"].includes(view.dataset.stage) ? "working" : "empty");
    running = lpdash.whileBusy(async () => {
      try {
        await run(lpdash.propsOf("many-settings").data.query, turn);
      } catch (error) {
        if (error instanceof Overtaken || turn !== turns) return;
        turns++; // Stops the other lane.
        setStage("empty");
        if (!(error instanceof Refusal)) throw error;
        say("many-problem", error.message);
      }
      set("many-progress", { label: null });
    });
  }

  function cancel() {
    turns++;
    if (byId("many-view").dataset.stage !== "ready") setStage("empty");
    set("many-progress", { stopped: true });
  }

  async function download(kind) {
    for (let awaited; awaited !== running; ) await (awaited = running);
    if (byId("many-view")?.dataset.stage !== "ready" || !result.isWhole)
      return lpdash.toast("There is nothing to download until every series is done.");
    const { entries, summaries, ranking, about, previous } = result;
    const outcomes = entries.map(({ name, problem }) => [name, problem ? { problem } : summaries.get(name).outcome]);
    try {
      const step = previous ? "download-update" : "download";
      const response = await ask(step, about, { kind, ranking, outcomes }, turns);
      const href = URL.createObjectURL(await response.blob());
      Object.assign(document.createElement("a"), { href, download: response.headers.get("X-File") }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      lpdash.toast(error instanceof Refusal ? error.message : "The settings changed. Download again.");
    }
  }

  // The Series view holds one series of the file at a time, so that one is fetched first.
  async function openSeries(name, href) {
    const { previous } = result;
    if (!(await lpdash.upload.pick(name))) return;
    await lpdash.follow({ href });
    if (previous?.names.includes(name)) lpdash.edit([["previous", "1"]]);
  }

  lpdash.callbacks({
    // Dash runs this as the view is being drawn, before its elements are in the document.
    // It returns whether the work is stopped.
    chooseForMany() {
      turns++;
      lpdash.whileBusy(() => lpdash.settled().then(start));
      return false;
    },

    // Returns why the last file was not read, what is awaited, and the answers to any question about it.
    askAboutFile(reading) {
      const { problem = null, waiting = null, option, choices = {} } = reading ?? {};
      const offer = ([answer, label]) =>
        button(label, "", { "data-many-answer": answer, "data-option": option });
      return [problem, waiting, Object.entries(choices).map(offer)];
    },
  });

  lpdash.many = { start, cancel, openSeries };

  document.addEventListener("click", ({ target }) => {
    const data = target.closest?.("#many-view button")?.dataset ?? {};
    if (data.manyFrequency) lpdash.edit([["frequency", data.manyFrequency]]);
    if ("manyExample" in data) lpdash.edit([["data", null]]);
    if ("manyAfresh" in data) {
      declined = result.previous;
      start();
    }
    if (data.manyAnswer) lpdash.upload.answer(data.option, data.manyAnswer);
    if (data.manyFile)
      lpdash.whenCurrent(() => lpdash.whileBusy(() => download(data.manyFile), "Preparing the file…"));
  });
})();
