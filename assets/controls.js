// Elements with data-setting: their events become changes, and replies set what they show.
(() => {
  let held = null; // The slider under a finger or the mouse.
  let previous = { elements: {} };
  const typing = new WeakSet(); // Boxes with text that has not been sent yet.
  const all = (selector) => [...document.querySelectorAll(selector)];
  const group = (input) => all(`input[name="${input.name}"]`);

  function valueOf(control) {
    if (control.type === "range") return control.dataset.stops.split(" ")[control.value - control.min];
    if (control.type === "radio") return control.dataset.choice;
    if (control.type !== "checkbox") return control.value;
    if (!control.dataset.choice) return control.checked ? "1" : null;
    const ticked = group(control).filter((box) => box.checked);
    return ticked.map((box) => box.dataset.choice).join(",");
  }

  function showValue(control, value) {
    const { choice } = control.dataset;
    if (choice) control.checked = value.split(",").includes(choice);
    else if (control.type === "checkbox") control.checked = value === "1";
    else if (control.value !== value && !typing.has(control)) control.value = value;
  }

  function fill(slider) {
    slider.style.setProperty("--at", (slider.value - slider.min) / (slider.max - slider.min || 1));
  }

  function send(control) {
    typing.delete(control);
    lpdash.change([[control.dataset.setting, valueOf(control)]]);
  }

  document.addEventListener("input", ({ target }) => {
    if (!target.dataset?.setting) return;
    if (target.type === "range") fill(target);
    if (target.type === "text" || target.type === "textarea") typing.add(target);
    if (target.type === "textarea") lpdash.change([[target.dataset.setting, target.value]]);
    else if (target.type === "range" && target.dataset.stops) send(target);
  });
  document.addEventListener("change", ({ target }) => {
    if (target.dataset?.setting && target.type !== "range") send(target);
  });
  document.addEventListener("pointerdown", ({ target }) => {
    if (target.type === "range") held = target;
  });
  for (const name of ["pointerup", "pointercancel"]) {
    document.addEventListener(name, () => {
      if (!held) return;
      held = null;
      lpdash.released();
    });
  }

  lpdash.controls = {
    isHeld: () => held !== null,

    // `settled` is false when the user has moved on since the reply was asked for. Their
    // controls are then ahead of it, and must not be dragged back.
    show(reply, settled) {
      for (const [id, attributes] of Object.entries(reply.elements)) {
        const element = document.getElementById(id);
        if (!element) continue;
        const inUse = element === held || (!settled && element === document.activeElement);
        const slider = element.type === "range";
        for (const [name, value] of Object.entries(attributes)) {
          if (slider && inUse && !name.startsWith("aria-")) continue;
          // A fold opens when there is first a reason to, and may then be closed again.
          if (name === "open" && !reply.layout && previous.elements[id]?.open) continue;
          setAttribute(element, name, value);
        }
        if (slider) fill(element);
      }
      for (const control of all("[data-setting]:not([type=range])")) {
        const value = reply.values[control.dataset.setting];
        if (value !== undefined && (settled || control.type === "text")) showValue(control, value);
      }
      previous = reply;
      const unplaced = { ...reply.refusals };
      for (const place of all("[data-refusal]")) {
        setAttribute(place, "text", unplaced[place.dataset.refusal] ?? "");
        delete unplaced[place.dataset.refusal];
      }
      const notices = [...reply.notices, ...Object.values(unplaced)].join(" ");
      setAttribute(document.getElementById("notices"), "text", notices);
    },
  };

  // Writing only what differs spares the browser a layout, and a screen reader a repeat.
  function setAttribute(element, name, value) {
    if (name === "text") {
      if (element.textContent !== value) element.textContent = value;
    } else if (name === "value") element.value = value;
    else if (value === false || value === null) element.removeAttribute(name);
    else {
      const text = value === true ? "" : String(value);
      if (element.getAttribute(name) !== text) element.setAttribute(name, text);
    }
  }
})();
