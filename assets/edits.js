// Between the controls and the settings: notes each edit, and shows what the server made of it.
(() => {
  const { propsOf } = lpdash;
  const typedIn = new Set(); // The ids of boxes whose text is being edited.
  const asked = []; // Changes that come from no control.
  let log = {};

  // For the open view: its edits that may still be unapplied, and each control's last known value.
  function currentLog() {
    const { name, opening } = lpdash.view();
    if (log.opening !== opening) {
      const shown = Object.entries(propsOf(`${name}-controls`).data.properties);
      const values = new Map(shown.map(([id, { value }]) => [id, value]));
      log = { opening, values, edits: [], count: 0, pressedAt: 0, clicks: {} };
      typedIn.clear();
    }
    return log;
  }

  const applied = () => propsOf(`${lpdash.view().name}-settings`).data.applied;

  function note(changes, point = null) {
    const settingOf = (made) => (made?.length === 1 ? made[0][0] : null);
    const { edits } = log;
    // A run of values for one control counts as its last.
    const name = settingOf(changes);
    if (
      log.values.has(`${lpdash.view().name}-${name}`) &&
      name === settingOf(edits.at(-1)?.changes)
    )
      edits.pop();
    edits.push({ number: ++log.count, changes, point });
  }

  function noteValue(id, value) {
    const { name, stops } = propsOf(`${id.replace(/-box$/, "")}-field`);
    const isPlace = stops && !id.endsWith("-box");
    log.values.set(id, value);
    // A slider's range may have shrunk while it was being moved.
    note([[name, isPlace ? stops[Math.min(value, stops.length - 1)] : `${value ?? ""}`]]);
  }

  // Makes changes, as [setting, text] pairs. With none, the view is only drawn again.
  lpdash.edit = (changes = []) => {
    asked.push(changes);
    dash_clientside.set_props("edited", { data: performance.now() });
  };

  lpdash.isBehind = () => currentLog().count > applied();

  // Runs `action` once the page shows the result of everything that the user has done.
  lpdash.whenCurrent = (action) =>
    void lpdash.whileBusy(async () => {
      await lpdash.settled();
      if (!lpdash.isBehind()) return action();
      lpdash.toast("Your last change has not reached the server yet. Try again once it shows.");
    });

  lpdash.callbacks({
    // Values come first, since a click on a button is also what ends the typing in a box.
    recordEdit() {
      const [, buttons, ...controls] = dash_clientside.callback_context.inputs_list;
      const { values } = currentLog();
      for (const { id, property, value } of controls) {
        if (property === "value" && value !== values.get(id)) noteValue(id, value);
      }
      for (const changes of asked.splice(0)) note(changes);
      const presses = buttons.filter(({ value }) => value > log.pressedAt);
      for (const { id, value } of presses.sort((a, b) => a.value - b.value)) {
        log.pressedAt = value;
        note(JSON.parse(propsOf(id).value));
      }
      for (const { id, property, value: click } of controls) {
        if (property !== "clickData" || !click || click.timestamp === log.clicks[id.chart]) continue;
        log.clicks[id.chart] = click.timestamp;
        const [{ x, customdata }] = click.points;
        note([], { chart: id.chart, x, customdata });
      }
      log.edits = log.edits.filter(({ number }) => number > applied());
      const sent = propsOf(`${lpdash.view().name}-edits`).data.at(-1)?.number ?? 0;
      return log.count > sent ? [...log.edits] : dash_clientside.no_update;
    },

    // Dash is slow to set many properties, so only those that differ are set.
    setControls({ applied: shown, properties }) {
      const { values, count } = currentLog();
      if (count > shown) return; // The reply to a newer edit is on its way.
      for (const [id, wanted] of Object.entries(properties)) {
        const now = propsOf(id);
        const differs = ([key, value]) => JSON.stringify(value) !== JSON.stringify(now[key]);
        const changed = Object.fromEntries(Object.entries(wanted).filter(differs));
        const isBeingEdited = typedIn.has(id) || now.value !== values.get(id);
        // A box keeps the spaces that are being typed into it.
        if (isBeingEdited || now.value?.trim?.() === changed.value) delete changed.value;
        if ("value" in changed) values.set(id, changed.value);
        if (Object.keys(changed).length) dash_clientside.set_props(id, changed);
      }
      lpdash.endPreviews?.();
    },

    askForFile() {
      const { triggered, triggered_id: id } = dash_clientside.callback_context;
      if (triggered.length !== 1 || !triggered[0].value) return;
      const data = { kind: id.download, at: Date.now() };
      lpdash.whenCurrent(() => dash_clientside.set_props(`${id.view}-file`, { data }));
    },

    ifChanged: (value, before) =>
      JSON.stringify(value) === JSON.stringify(before) ? dash_clientside.no_update : value,
  });

  // Typing the value that a slider's box already shows changes no property, but it does turn an
  // automatic choice into the user's own.
  function endTyping({ target, key = "Enter" }) {
    if (key !== "Enter" || !typedIn.delete(target.id) || !target.id.endsWith("-box")) return;
    if (target.value === currentLog().values.get(target.id))
      lpdash.edit([[target.closest(".field").dataset.field, target.value]]);
  }
  document.addEventListener("input", ({ target }) => {
    if (target.matches(`.field ${lpdash.dash.TEXT_BOX}`)) typedIn.add(target.id);
  });
  // A browser opens its file chooser only from within the click itself.
  document.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-field=weights-file] button")) return;
    const chooser = Object.assign(document.createElement("input"), { type: "file" });
    chooser.onchange = async () =>
      lpdash.edit([["weights", await chooser.files[0].slice(0, 200_000).text()]]);
    chooser.click();
  });
  for (const name of ["focusout", "keydown"]) document.addEventListener(name, endTyping, true);
})();
