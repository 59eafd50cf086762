// Keeps the address bar in step with the view, and the view with the address bar.
(() => {
  const { byId, pause, whileBusy, settled } = lpdash;
  const SAME_GESTURE_MS = 700;
  // Servers refuse long addresses, but never see what follows "#".
  const LONGEST_QUERY = 3000;
  const root = new URL(lpdash.constants.root, location.origin);
  const narrow = matchMedia("(max-width: 760px)");
  const written = []; // When the history was.
  let shown = null; // The address that the view stands for.
  let path = null;
  let waiting = null; // The address to write next, and whether it is a new step.
  let gesture = {};
  let series = null; // The settings' SeriesMemory, which each entry of the history keeps too.

  const addressOf = (to, query) =>
    new URL(root.href + to + (query && (query.length > LONGEST_QUERY ? "#" : "?") + query)).href;

  // Safari throws after 100 history calls in 10 s, and in older versions in 30 s.
  async function writeHistory() {
    while (waiting) {
      if (performance.now() - written.at(-40) < 30_000)
        await pause(600 - (performance.now() - written.at(-1)));
      if (!waiting) return;
      written.push(performance.now());
      try {
        const isStep = waiting.isStep && waiting.href !== location.href;
        history[isStep ? "pushState" : "replaceState"]({ series }, "", waiting.href);
        [shown, waiting] = [location.href, null];
        dash_clientside.set_props("url", { href: shown });
      } catch {
        await pause(1000);
      }
    }
  }

  // Each gesture is one step back: a whole drag, or a quick run of key presses on one control.
  function record(href, moved) {
    const continued = moved === gesture.moved && performance.now() - gesture.at < SAME_GESTURE_MS;
    const isStep =
      Boolean(moved) && !(continued && document.activeElement.matches("[role=slider], textarea"));
    gesture = { moved, at: performance.now() };
    if (waiting) waiting = { href, isStep: isStep || waiting.isStep };
    else if (href !== location.href || series.current !== history.state?.series?.current) {
      waiting = { href, isStep };
      whileBusy(writeHistory);
    }
  }

  async function recorded() {
    await settled();
    while (waiting) await pause(15);
  }

  // A link's address catches up with the controls once the reply in flight is shown.
  lpdash.follow = (link) =>
    whileBusy(async () => {
      await recorded();
      dash_clientside.set_props("url", { href: link.href });
      await settled();
    });

  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      // The clipboard API exists only over https and on localhost; a classroom may have neither.
      const focused = document.activeElement;
      const box = Object.assign(document.createElement("textarea"), {
        value: text,
        className: "unseen",
      });
      document.body.append(box);
      box.select();
      const copied = document.execCommand("copy");
      box.remove();
      focused?.focus();
      return copied;
    }
  }

  async function copyAddress() {
    await recorded();
    if (lpdash.isBehind())
      return lpdash.toast(
        "Not copied: your last change has not reached the server, so the link lacks it.",
      );
    const opening = (await copy(location.href))
      ? "Link copied."
      : "Copy the link from the address bar.";
    lpdash.toast(`${opening} It carries every setting, but never uploaded data.`);
  }

  lpdash.callbacks({
    openAddress(href) {
      const url = new URL(href ?? location.href);
      if (url.href === shown) return dash_clientside.no_update;
      if (shown === null) {
        lpdash.applyTheme();
        lpdash.restoreUpload();
        dash_clientside.set_props("narrow", { data: narrow.matches });
      }
      [shown, waiting, gesture] = [url.href, null, {}];
      lpdash.leaveView();
      const to = url.pathname.slice(root.pathname.length);
      const query = url.hash.includes("=") ? url.hash.slice(1) : url.search.slice(1);
      const then = history.state?.series;
      return {
        path: to,
        query,
        series: series ? { ...series, current: (then ?? series).current } : then,
        ...(to.startsWith("series") && { upload: lpdash.propsOf("upload").data ?? null }),
      };
    },

    // Returns the page's notices.
    showAddress(settings) {
      const view = lpdash.view();
      series = settings.series;
      record(addressOf(view.path, settings.query), settings.moved);
      document.title = view.title;
      for (const link of document.querySelectorAll("a[data-path]")) {
        const query = link.dataset.path === "many" ? settings.for_many : settings.shared;
        link.href = addressOf(link.dataset.path, query);
        link.ariaCurrent = view.path.split("/")[0] === link.dataset.path ? "page" : null;
      }
      const isNewView = path !== null && path !== view.path;
      if (isNewView) scrollTo(0, 0);
      const focusPage = () => byId("page").focus({ preventScroll: true });
      if (isNewView) focusPage();
      // The new results may lack the button that was pressed, which would strand the keyboard.
      else if (settings.moved)
        settled().then(() => document.activeElement === document.body && focusPage());
      path = view.path;
      byId("splash")?.remove();
      const notices = settings.notices.join(" ");
      const isShown = notices === lpdash.propsOf(`${view.name}-notices`).children;
      return isShown ? dash_clientside.no_update : notices;
    },

    skipToContent: () => byId("page").focus(),

    // It returns nothing, since Dash would wait for a promise that is itself waiting for Dash.
    copyLink: () => void copyAddress(),

    async copyCode() {
      const copied = await copy(
        byId(dash_clientside.callback_context.triggered_id.copy).textContent,
      );
      lpdash.toast(copied ? "Copied." : "The browser would not copy. Select the text instead.");
    },
  });

  document.addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]");
    if (!link?.href.startsWith?.(root.href) || link.download) return;
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    lpdash.follow(link);
  });
  narrow.addEventListener(
    "change",
    () => shown && dash_clientside.set_props("narrow", { data: narrow.matches }),
  );
})();
