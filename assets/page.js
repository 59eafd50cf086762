// Keeps the page in step with its address. The server turns (address, changes) into all that the
// page shows. One request is in flight at a time and the next carries the latest values, so a
// drag paints as fast as it can and its last value always wins.
(() => {
  const SLOW_MS = 350;
  const RETRY_MS = 1000;
  const SAME_GESTURE_MS = 700;
  // Servers refuse long addresses, but never see what follows "#".
  const LONGEST_QUERY = 3000;
  const narrow = matchMedia("(max-width: 760px)");
  const byId = (id) => document.getElementById(id);
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  const page = { path: "", query: "", mounted: null, visit: 0, reply: null };
  let changes = [];
  let wanted = false;
  let working = false;
  let jobs = 0;
  let parts = new Map();
  let gesture = { name: null, at: 0, fresh: false };

  async function until(test) {
    while (!test()) await pause(4);
  }

  function body(more) {
    const upload = page.path.startsWith("series") ? lpdash.upload.current() : null;
    const { path, query, mounted } = page;
    return JSON.stringify({ path, query, mounted, narrow: narrow.matches, upload, ...more });
  }

  // Resolves to a response from lpdash itself, however long the server stays away.
  async function reach(address, options, patienceMs, abandoned = () => false) {
    const banner = byId("connection");
    for (let attempt = 0; !abandoned(); attempt++) {
      try {
        const signal = AbortSignal.timeout(patienceMs);
        const response = await fetch(address, { method: "POST", signal, ...options });
        if (![502, 503, 504].includes(response.status)) {
          const content = await response.arrayBuffer();
          banner.textContent = "";
          document.body.classList.remove("offline");
          return { response, content };
        }
      } catch {
        // Unreachable, or too slow: the same remedy serves both.
      }
      banner.textContent ||= banner.dataset.lost;
      document.body.classList.add("offline");
      await pause(RETRY_MS * Math.min(1 + attempt / 10, 5));
    }
    return null;
  }

  function asJson({ response, content }) {
    try {
      return JSON.parse(new TextDecoder().decode(content));
    } catch {
      const cause = response.status === 413 ? "it is too large" : `status ${response.status}`;
      return { problem: `The server turned the request down (${cause}).` };
    }
  }

  function post(address, more, abandoned) {
    const options = { headers: { "Content-Type": "application/json" }, body: body(more) };
    return reach(address, options, options.body.length > 50_000 ? 120_000 : 20_000, abandoned);
  }

  async function withProgress(message, work) {
    const timer = setTimeout(() => {
      byId("progress").textContent = message;
      document.body.classList.add("slow");
    }, SLOW_MS);
    try {
      return await work();
    } finally {
      clearTimeout(timer);
      byId("progress").textContent = "";
      document.body.classList.remove("slow");
    }
  }

  async function whileBusy(work) {
    byId("page").setAttribute("aria-busy", ++jobs > 0);
    try {
      await work();
    } finally {
      byId("page").setAttribute("aria-busy", --jobs > 0);
    }
  }

  async function refresh() {
    wanted = true;
    if (working) return;
    working = true;
    await whileBusy(async () => {
      try {
        while (wanted) {
          wanted = false;
          await exchange(changes.splice(0));
        }
      } finally {
        working = false;
      }
    });
  }

  async function exchange(sent) {
    const { visit } = page;
    const left = () => visit !== page.visit;
    const answer = await withProgress("Working…", () => post("_page/view", { changes: sent }, left));
    const reply = answer && asJson(answer);
    if (left()) return;
    document.body.classList.toggle("failed", "problem" in reply);
    if (reply.problem) {
      lpdash.charts.show({});
      byId("notices").textContent = reply.problem;
    } else {
      Object.assign(page, { path: reply.path, query: reply.query, reply });
      await show(reply);
      if (!left() && !wanted && !lpdash.controls.isHeld()) record();
    }
    byId("splash")?.remove();
  }

  async function show(reply) {
    if (reply.layout) {
      lpdash.charts.clearAll();
      parts = new Map();
      dash_clientside.set_props("page", { children: reply.layout });
      await until(() => byId(`view-${reply.path}`));
      if (page.mounted !== null) {
        scrollTo(0, 0);
        byId("page").focus({ preventScroll: true });
      }
      page.mounted = reply.path;
      document.title = reply.title;
    }
    for (const [id, children] of Object.entries(reply.parts)) {
      const source = JSON.stringify(children);
      if ((parts.get(id) ?? "null") === source) continue;
      parts.set(id, source);
      dash_clientside.set_props(id, { children });
    }
    lpdash.controls.show(reply, !wanted);
    if (reply.path === "series") lpdash.picker.show();
    await lpdash.charts.show(reply.charts);
    // A pressed button may have just been removed, which would strand the keyboard.
    if (gesture.byButton && document.activeElement === document.body) {
      byId("page").focus({ preventScroll: true });
    }
  }

  function address() {
    const mark = page.query.length > LONGEST_QUERY ? "#" : "?";
    return new URL((page.path || "./") + (page.query && mark + page.query), document.baseURI).href;
  }

  // Each gesture is one step back: a whole drag, or a quick run of key presses on one control.
  function record() {
    if (address() !== location.href) {
      history[gesture.fresh ? "pushState" : "replaceState"](null, "", address());
      gesture.fresh = false;
    }
  }

  function open(url) {
    page.path = url.pathname.slice(new URL(document.baseURI).pathname.length);
    page.query = url.hash.includes("=") ? url.hash.slice(1) : url.search.slice(1);
    page.visit++;
    changes = [];
    gesture = { name: null, at: 0, fresh: false };
    return refresh();
  }

  // A link's address catches up with the controls once the reply in flight is shown.
  function follow(link) {
    return whileBusy(async () => {
      await until(() => !working || document.body.matches(".offline"));
      history.pushState(null, "", link.href);
      await open(new URL(link.href));
    });
  }

  lpdash.change = (pairs, byButton = false) => {
    const [name] = pairs[0];
    const slider = document.activeElement?.type === "range" || document.activeElement?.type === "textarea";
    const continued = slider && name === gesture.name && performance.now() - gesture.at < SAME_GESTURE_MS;
    gesture = { name, at: performance.now(), fresh: gesture.fresh || !continued, byButton };
    if (!byButton && pairs.length === 1 && changes.at(-1)?.[0] === name) changes.pop();
    changes = [...changes, ...pairs].slice(-100);
    return refresh();
  };

  // While it was held, a slider kept its stops and the address stood still.
  lpdash.released = () => {
    if (working) return;
    lpdash.controls.show(page.reply, true);
    record();
  };

  let toastTimer;
  lpdash.toast = (message) => {
    byId("toast").textContent = message;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (byId("toast").textContent = ""), 7000);
  };

  Object.assign(lpdash, {
    reach,
    asJson,
    post,
    withProgress,
    whileBusy,
    follow,
    view: () => page.mounted,
    settled: () => until(() => !working).then(address),
  });
  lpdash.actions.skip = () => byId("page").focus();

  document.addEventListener("click", (event) => {
    const target = event.target.closest?.("a[href], button");
    if (!target) return;
    const { change, action } = target.dataset;
    if (change) lpdash.change(JSON.parse(change), true);
    else if (action) lpdash.actions[action](target);
    else if (target.href?.startsWith(document.baseURI) && !target.download) {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      follow(target);
    }
  });
  addEventListener("popstate", () => open(location));
  narrow.addEventListener("change", refresh);

  addEventListener("DOMContentLoaded", async () => {
    // Plotly measures text once, so the font must be there first.
    const font = document.fonts.load("12px Inter", "aδ").catch(() => {});
    await Promise.all([font, until(() => byId("page"))]);
    lpdash.applyTheme();
    open(location);
  });
})();
