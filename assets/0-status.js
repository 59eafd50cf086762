// What the other scripts build on: named clientside callbacks, and the page's messages.
(() => {
  const SLOW_MS = 350;
  const SCRIPT_FAULT =
    "This page met a fault of its own. Your series and settings are safe: reload to go on.";
  const byId = (id) => document.getElementById(id);
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const jobs = new Set();
  const failures = new Map();
  let toastTimer;

  function showJobs() {
    const slowOnes = [...jobs].filter((job) => job.slow);
    const slow = slowOnes.findLast((job) => job.isDetailed) ?? slowOnes.at(-1);
    byId("page")?.setAttribute("aria-busy", jobs.size > 0);
    byId("progress").textContent = slow?.message ?? "";
    document.body.classList.toggle("slow", Boolean(slow));
  }

  async function showSlow(job, askProgress) {
    for (job.slow = true; jobs.has(job); await pause(SLOW_MS)) {
      showJobs();
      if (!askProgress) return;
      const message = await askProgress();
      if (message) Object.assign(job, { message, isDetailed: true });
      showJobs();
    }
  }

  // Slow work shows its `message`, or what `askProgress` gives, and dims what is out of date.
  async function whileBusy(work, message, askProgress) {
    const job = { message };
    const timer = message && setTimeout(showSlow, SLOW_MS, job, askProgress);
    showJobs(jobs.add(job));
    try {
      return await work();
    } finally {
      clearTimeout(timer);
      showJobs(jobs.delete(job));
    }
  }

  // Resolves once Dash has applied every change so far, or the server is found to be away.
  async function settled() {
    do await pause(15);
    while (document.querySelector(`body:not(.offline) ${lpdash.dash.BUSY}`));
  }

  // While a failure stands the results are hidden, since they may not match the controls.
  function setFailure(source, message) {
    if (message) failures.set(source, message);
    else if (source) failures.delete(source);
    else failures.clear();
    byId("failure").textContent = [...failures.values()].at(-1) ?? "";
    document.body.classList.toggle("failed", failures.size > 0);
    if (message) byId("splash")?.remove();
  }

  function toast(message) {
    byId("toast").textContent = message;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (byId("toast").textContent = ""), 7000);
  }

  // Each becomes ClientsideFunction("lpdash", name). Dash would report its faults only to the console.
  function callbacks(functions) {
    for (const [name, run] of Object.entries(functions)) {
      dash_clientside.lpdash[name] = (...values) => {
        try {
          return run(...values);
        } catch (error) {
          setFailure("script", SCRIPT_FAULT);
          throw error;
        }
      };
    }
  }

  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { lpdash: {} });
  const constants = JSON.parse(byId("constants").textContent);
  const { propsOf } = lpdash.dash;

  // The open view, as `View.opened` describes it.
  function view() {
    const props = propsOf("page")?.children?.props ?? {};
    const [name, chart, path, title, opening] = ["view", "chart", "path", "title", "opening"].map(
      (key) => props[`data-${key}`],
    );
    return { name, chart, path, title, opening };
  }

  Object.assign(lpdash, {
    byId,
    propsOf,
    view,
    pause,
    constants,
    whileBusy,
    settled,
    setFailure,
    toast,
    callbacks,
  });

  for (const name of ["error", "unhandledrejection"]) {
    addEventListener(name, (event) => {
      // A browser extension's fault is none of ours.
      if ((event.error ?? event.reason)?.stack?.includes(location.origin))
        setFailure("script", SCRIPT_FAULT);
    });
  }
  callbacks({
    showMessage: ([message]) => toast(message),
    switchTheme: () => lpdash.switchTheme(),
  });
})();
