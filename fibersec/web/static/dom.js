// Making elements. Text is only ever set as text, so nothing that a user typed becomes markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** Return a value of the server's, in N, mm and MPa, in the unit of an axis. */
export const shown = (value, axis, digits = 1) => (value / axis.size).toFixed(digits).replace(/^-(0\.?0*)$/, "$1");
