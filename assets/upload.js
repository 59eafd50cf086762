// Sends a file to be read, and keeps the series that comes back: the server keeps nothing.
(() => {
  const [SERIES_KEY, FILE_KEY] = ["lpdash.series", "lpdash.file"];
  const LARGEST_KEPT_FILE = 2e6;
  const byId = (id) => document.getElementById(id);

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
    return text && new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], kept.upload.file);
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

  function tell(problem, choices = []) {
    if (!byId("upload-problem")) return problem && lpdash.toast(problem);
    byId("upload-problem").textContent = problem;
    byId("upload-choices").replaceChildren(...choices);
    lpdash.picker.show();
  }

  function refuse(attempt, { problem, option, choices = {} }) {
    refused = attempt;
    const buttons = Object.entries(choices).map(([value, label]) =>
      Object.assign(document.createElement("button"), {
        className: "button",
        textContent: label,
        onclick: () => read({ ...attempt, options: { ...attempt.options, [option]: value } }),
      }),
    );
    const opening = `${attempt.file.name} ${option ? "needs your answer" : "was not read"}.`;
    tell(`${opening} ${problem} The previous series is still in use.`, buttons);
  }

  async function send({ file, place, options }) {
    const limit = Number(byId("shell").dataset.maxFile);
    if (file.size > limit) {
      const sizes = `It is ${Math.ceil(file.size / 2 ** 20)} MB, and the limit is ${limit / 2 ** 20} MB.`;
      return { problem: `${sizes} Save only the series that you need.` };
    }
    // A copy, because a browser will not read a file again once it has changed on disk.
    const bytes = await file.arrayBuffer().catch(() => null);
    if (!bytes) return { problem: "The browser could not open it. Choose the file again." };
    const asked = encodeURIComponent(JSON.stringify({ file: file.name.slice(-200), place, options }));
    const request = { body: bytes, headers: { "Content-Type": "application/octet-stream", "X-Reading": asked } };
    const answer = await lpdash.withProgress("Reading the file…", () => lpdash.reach("_page/read", request, 300_000));
    return { ...lpdash.asJson(answer), bytes: new Uint8Array(bytes) };
  }

  function read(attempt) {
    const turn = ++attempts;
    return lpdash.whileBusy(async () => {
      const { bytes, ...answer } = await send(attempt);
      if (turn !== attempts) return;
      if (lpdash.view() !== "series") await lpdash.follow(byId("to-series"));
      if (answer.problem) return refuse(attempt, answer);
      const another = kept && kept.upload.file !== answer.upload.file;
      [kept, file, refused] = [answer, new File([bytes], attempt.file.name), null];
      if (!store(bytes)) lpdash.toast("This tab cannot store the series, so a reload will ask for the file again.");
      tell("");
      await lpdash.change([["upload", another ? "new" : "same"]], true);
    });
  }

  function readAgain(changes) {
    if (file) return read({ file, options: kept.upload.options, ...changes });
    tell(`This tab kept the series but not the whole file. Choose ${kept.upload.file} again first.`);
  }

  lpdash.upload = {
    current: () => kept?.upload ?? null,
    contents: () => kept?.contents,
    // The file that the reading options apply to, and those options.
    lastRead: () => (refused ? { file: refused.file.name, options: refused.options, refused } : kept?.upload),
    pick: (place) => readAgain({ place }),
  };

  lpdash.actions.usePasted = () => read({ file: new File([byId("pasted").value], "pasted.txt"), options: {} });

  document.addEventListener("change", ({ target }) => {
    if (target.id === "file" && target.files.length) {
      read({ file: target.files[0], options: {} });
      target.value = ""; // Or the same file, chosen twice, would fire no event.
    } else if (target.dataset?.option) {
      const menus = [...document.querySelectorAll("[data-option]")].filter((menu) => menu.value);
      const options = Object.fromEntries(menus.map((menu) => [menu.dataset.option, menu.value]));
      if (refused) read({ ...refused, options });
      else readAgain({ options, place: kept.contents.names.indexOf(kept.contents.name) });
    } else if (target.dataset?.setting === "data") {
      refused = null;
      tell("");
    }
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
