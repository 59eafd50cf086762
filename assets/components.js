// The one HTML element that dash.html lacks. React leaves its value alone (see controls.js).
window.lpdash_html = {
  Input: ({ setProps, children, ...attributes }) => React.createElement("input", attributes),
};
