// The browser's uses of what Dash does not document: its class names, and how it writes components
// and requests. The server's are in lpdash/web/dash_internals.py.
lpdash.dash = {
  BUSY: "._dash-loading-callback",
  OPEN_SLIDER: ".dash-slider-root:not([data-disabled])",
  TEXT_BOX: ".dash-input-element",

  propsOf: (id) => window.dash_component_api.getLayout(id)?.props,

  html: (type, children, props) => ({
    namespace: "dash_html_components",
    type,
    props: { children, ...props },
  }),

  // Every piece of text in a component's `children`, in order.
  textsIn(node) {
    if (node?.props) return lpdash.dash.textsIn(node.props.children);
    if (Array.isArray(node)) return node.flatMap(lpdash.dash.textsIn);
    return node ? [`${node}`] : [];
  },

  // For a `fetch` that runs a callback: its Outputs as text, the id of its first Input, and a key
  // that tells it from every other, such as those that one MATCH callback stands for.
  callbackIn(address, options) {
    if (!String(address).includes("_dash-update-component") || typeof options?.body !== "string")
      return null;
    const { output, outputs, inputs = [] } = JSON.parse(options.body);
    const ids = inputs.map((input) => input.id);
    return { output, source: ids[0], key: JSON.stringify([output, outputs, ids]) };
  },

  // Dash visits every component for each Output that it applies, even one that changes nothing.
  // A Store's data are kept, since writing them also runs its callbacks.
  withoutRepeats(response) {
    const read = response.json.bind(response);
    response.json = async () => {
      const reply = await read();
      for (const [id, props] of Object.entries(reply.response ?? {})) {
        const now = lpdash.dash.propsOf(id.startsWith("{") ? JSON.parse(id) : id) ?? {};
        const isRepeat = ([key, value]) =>
          key !== "data" && JSON.stringify(value) === JSON.stringify(now[key] ?? null);
        if (Object.entries(props).every(isRepeat)) delete reply.response[id];
      }
      return reply;
    };
    return response;
  },

  noUpdate: () => new Response(null, { status: 204 }),
};
