// Dash sends each request at once and never again. So its requests pass through here, where they
// outlast a server that is away or busy, and where a callback has one in flight at a time.
(() => {
  const { byId, pause, whileBusy, setFailure } = lpdash;
  const { callbackIn, noUpdate, withoutRepeats } = lpdash.dash;
  const RETRY_MS = 1000;
  // A request that fails after this long may itself be the cause, so it is sent only twice.
  const SLOW_MS = 20_000;
  const KEPT = "Your change is kept, and the page keeps trying.";
  const LOST =
    "The connection to the server is lost. Your series and settings are safe, and the page keeps trying.";
  const BUSY = `The server is busy. ${KEPT}`;
  const SIGNED_OUT = `Your login has expired. Sign in again in another tab. ${KEPT}`;
  const TOO_SLOW =
    "The server took too long over this, twice. Try other settings, or a shorter series.";
  const REASONS = { 429: BUSY, 502: LOST, 503: BUSY, 504: LOST };
  const TAB = { "X-Tab": Math.random().toString(36).slice(2) };
  const send = window.fetch.bind(window);
  const latest = new Map(); // By callback: its newest request.
  const loaded = new Promise((resolve) => addEventListener("load", resolve));
  let visit = 0;

  function setOffline(reason) {
    if (byId("connection").textContent !== reason) byId("connection").textContent = reason;
    document.body.classList.toggle("offline", Boolean(reason));
  }

  // The whole response, or null if it did not arrive. `options.read` may follow its body as it comes.
  async function attempt(address, options, patienceMs) {
    const { read = (response) => response.arrayBuffer(), ...init } = options;
    const stop = new AbortController();
    // Built outside the `try`, so that a fault in it is not taken for the network's.
    const request = new Request(address, { ...init, redirect: "manual", signal: stop.signal });
    const timer = setTimeout(() => stop.abort(), patienceMs);
    try {
      const response = await send(request);
      if (response.type === "opaqueredirect") return response;
      const content = await read(response);
      return new Response(content.byteLength ? content : null, response);
    } catch {
      return null;
    } finally {
      clearTimeout(timer);
    }
  }

  // Why the request should be sent again, if it should.
  function obstacle(response) {
    if (!response) return LOST;
    // lpdash never answers these requests with a redirect or a page, but a login does.
    const isPage =
      response.status === 200 && response.headers.get("Content-Type")?.includes("html");
    return isPage || response.type === "opaqueredirect" ? SIGNED_OUT : REASONS[response.status];
  }

  // A response, once the server can be reached; or null once `isUnwanted`.
  async function reach(address, options, patienceMs, isUnwanted) {
    for (let count = 0, slowOnes = 0; !isUnwanted(); count++) {
      const start = Date.now();
      const response = await attempt(address, options, patienceMs);
      const reason = obstacle(response);
      const wasSlow = response?.status === 504 || Date.now() - start > SLOW_MS;
      if (reason === LOST && wasSlow && ++slowOnes === 2) {
        setOffline("");
        return new Response(JSON.stringify({ problem: TOO_SLOW }), { status: 400 });
      }
      setOffline(reason ?? "");
      if (!reason) return isUnwanted() ? null : response;
      const asked = 1000 * Math.min(Number(response?.headers.get("Retry-After")) || 0, 30);
      const until = performance.now() + Math.max(asked, RETRY_MS * Math.min(1 + count / 10, 5));
      do await pause(RETRY_MS / 4);
      while (performance.now() < until && !isUnwanted());
    }
    return null;
  }

  async function problemIn(response) {
    const { problem } =
      (await response
        .clone()
        .json()
        .catch(() => null)) ?? {};
    const cause = response.status === 413 ? "it is too large" : `status ${response.status}`;
    return typeof problem === "string" ? problem : `The server turned the request down (${cause}).`;
  }

  async function askCallback({ output, source, key }, address, options) {
    const { name } = lpdash.view();
    const isOfView =
      source === "opened" || source?.view === name || `${source}`.startsWith(`${name}-`);
    const [before, asked] = [latest.get(key), { visit }];
    const isUnwanted = () => latest.get(key) !== asked || (isOfView && visit !== asked.visit);
    const patienceMs = options.body.length > 50_000 ? 120_000 : 60_000;
    latest.set(key, asked);
    asked.answer = Promise.allSettled([before?.answer]).then(() =>
      reach(address, options, patienceMs, isUnwanted),
    );
    const response = await asked.answer;
    if (!response) return noUpdate();

    const problem = response.ok ? "" : await problemIn(response);
    if (output === "page.children") {
      // Plotly may still be on its way, and a dcc.Graph would fetch a second copy.
      await loaded;
      // A late reply to the view that is going would land in its successor.
      visit++;
      setFailure(null);
    }
    if (!problem) setFailure("script", "");
    // A drag's failure is cleared by the edit that follows it.
    if (!output.endsWith("download.data"))
      setFailure(output.replace("-frames.", "-settings."), problem);
    else if (problem) lpdash.toast(problem);
    // Dash reads the body of these twice and throws, which would hide the reason just shown.
    if ([400, 401].includes(response.status)) return noUpdate();
    return source === `${name}-settings` ? withoutRepeats(response) : response;
  }

  async function askProgress() {
    if (document.body.matches(".offline")) return null;
    const response = await attempt(
      `${lpdash.constants.root}_page/progress`,
      { headers: TAB },
      2000,
    );
    return response?.ok ? response.json().catch(() => null) : null;
  }

  window.fetch = (address, options) => {
    const callback = callbackIn(address, options);
    if (!callback) return send(address, options);
    const { output } = callback;
    const message = output.endsWith("download.data") ? "Preparing the file…" : "Working…";
    // These may be the first to analyse a series. They run in turn, so one asks at a time.
    const isFollowed = /^page\.children|series-settings|headline/.test(output);
    const named = { ...options, headers: { ...options.headers, ...TAB } };
    return whileBusy(
      () => askCallback(callback, address, named),
      !output.endsWith("frames.data") && message,
      isFollowed && askProgress,
    );
  };

  Object.assign(lpdash, { reach, problemIn, leaveView: () => visit++ });
})();
