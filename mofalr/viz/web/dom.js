// Small helpers for building the page. Text always goes in as text, never as HTML.

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export function icon(path, { colour = "currentColor", open = false, size = 16 } = {}) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  const shape = document.createElementNS(namespace, "path");
  for (const [name, value] of Object.entries({ viewBox: "0 0 16 16", width: size, height: size, "aria-hidden": true })) {
    svg.setAttribute(name, value);
  }
  shape.setAttribute("d", path);
  Object.assign(shape.style, { fill: open ? "none" : colour, stroke: open ? colour : "none", strokeWidth: 2 });
  svg.append(shape);
  return svg;
}

/** A row of buttons of which at most one is pressed. `labels` maps each value to its text. */
export function choices(label, labels, onChoose) {
  const buttons = Object.entries(labels).map(([value, text]) =>
    element("button", { type: "button", value, onclick: () => onChoose(value) }, text),
  );
  return {
    node: element("div", { class: "choices", role: "group", "aria-label": label }, ...buttons),
    show: (chosen) => buttons.forEach((button) => button.setAttribute("aria-pressed", button.value === chosen)),
  };
}

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function score(value) {
  if (value === null) return "undefined";
  return value > 0 && value < 0.001 ? value.toExponential(3) : value.toPrecision(4);
}
