// The theme follows the system until it is switched. Loaded before the first paint, so that a
// dark page never flashes white.
window.lpdash = { actions: {} };

(() => {
  const KEY = "lpdash.theme";
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const system = () => (systemDark.matches ? "dark" : "light");
  let chosen = null;
  try {
    chosen = localStorage.getItem(KEY);
  } catch {
    // Storage is blocked: the choice lasts until the page is closed.
  }

  function apply() {
    const theme = ["dark", "light"].includes(chosen) ? chosen : system();
    document.documentElement.dataset.theme = theme;
    const other = theme === "dark" ? "light" : "dark";
    document.getElementById("theme")?.setAttribute("aria-label", `Theme: switch to ${other}`);
    lpdash.charts?.redrawAll();
  }

  lpdash.applyTheme = apply;
  lpdash.actions.switchTheme = () => {
    const next = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
    // Switching back to the system's theme resumes following it.
    chosen = next === system() ? "" : next;
    apply();
    try {
      localStorage.setItem(KEY, chosen);
    } catch {
      // As above.
    }
  };
  systemDark.addEventListener("change", apply);
  apply();
})();
