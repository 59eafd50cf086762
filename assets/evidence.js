// The evidence below the Series view's first screen is computed only once it is scrolled to.
// A part that is further down is either up to date or empty.
(() => {
  const reached = new Set();

  // A part above the window counts too, since emptying it would make the page jump.
  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries)
        reached[isIntersecting ? "add" : "delete"](target);
      if (entries.some(({ isIntersecting }) => isIntersecting))
        dash_clientside.set_props("series-scrolled", { data: performance.now() });
    },
    { rootMargin: "100000px 0px 0px" },
  );

  window.lpdash_components.Evidence = function Evidence({ part, children }) {
    const ref = React.useRef();
    React.useEffect(() => {
      const box = ref.current;
      observer.observe(box);
      return () => {
        observer.unobserve(box);
        reached.delete(box);
      };
    }, []);
    // A stop of its own, or the Tab key would pass over a part that is still empty.
    return React.createElement("div", { ref, "data-evidence": part, tabIndex: 0 }, children);
  };

  lpdash.callbacks({
    // `study` says what the evidence depends on, and `asked` what the server was last asked for.
    askForEvidence(study, _scrolled, asked) {
      const isSame = asked.query === study?.query && asked.series === study?.series;
      const inView = study ? [...reached].map((box) => box.dataset.evidence) : [];
      const parts = [...new Set([...(isSame ? asked.parts : []), ...inView])];
      const isNeeded = isSame
        ? parts.length > asked.parts.length
        : parts.length || asked.parts.length;
      return isNeeded ? { ...study, parts } : dash_clientside.no_update;
    },
  });
})();
