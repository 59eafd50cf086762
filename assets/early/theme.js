// The theme follows the system until it is switched. Loaded before the first paint, so that a
// dark page never flashes white.
window.lpdash = {};

(() => {
  const KEY = "lpdash.theme";
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const system = () => (systemDark.matches ? "dark" : "light");
  const other = () => (document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  let preferred = null;
  try {
    preferred = localStorage.getItem(KEY);
  } catch {
    // Storage is blocked: the choice lasts until the page is closed.
  }

  lpdash.applyTheme = () => {
    document.documentElement.dataset.theme = ["dark", "light"].includes(preferred)
      ? preferred
      : system();
    document.getElementById("theme")?.setAttribute("aria-label", `Theme: switch to ${other()}`);
    lpdash.redrawCharts?.();
  };

  lpdash.switchTheme = () => {
    // Switching back to the system's theme resumes following it.
    preferred = other() === system() ? "" : other();
    lpdash.applyTheme();
    try {
      localStorage.setItem(KEY, preferred);
    } catch {
      // As above.
    }
  };
  systemDark.addEventListener("change", lpdash.applyTheme);
  lpdash.applyTheme();
})();
