// Makes elements. A child that is a string becomes text, never markup.
const Dom = {
  html(tag, properties = {}, ...children) {
    const { role, label, ...rest } = properties;
    const node = Object.assign(document.createElement(tag), rest);
    if (role) node.setAttribute("role", role);
    if (label) node.setAttribute("aria-label", label);
    node.append(...children.filter(Boolean));
    return node;
  },

  svg(tag, attributes = {}, ...children) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.append(...children.filter(Boolean));
    return node;
  },

  button: (words, onclick, properties = {}) => Dom.html("button", { type: "button", onclick, ...properties }, words),

  // As the report writes numbers, whatever the browser's language.
  number(value, places) {
    const [whole, part] = Math.abs(value).toFixed(places).split(".");
    const sign = value <= -0.5 / 10 ** places ? "-" : "";
    return sign + whole.replace(/\B(?=(\d{3})+$)/g, ",") + (part ? `.${part}` : "");
  },

  // From white at 0 to the colour itself at 1.
  tint: (colour, strength) => Dom.channels(colour).map((channel) => Math.round(255 - strength * (255 - channel))),
  channels: (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)),
};
