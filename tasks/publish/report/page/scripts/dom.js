// Builds elements. Strings only ever become text nodes, so users' text cannot become markup.

/** `spec` is a tag with optional classes, as in "p.note". Empty children are left out. */
function el(spec, ...children) {
  const [tag, ...classes] = spec.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  return fill(node, children);
}

/** The same for a drawing. */
function shape(spec, attributes, ...children) {
  const [tag, ...classes] = spec.split(".");
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  node.classList.add(...classes);
  return fill(withAttributes(node, attributes), children);
}

function fill(node, ...children) {
  const isShown = (child) => child != null && child !== false && child !== "";
  node.replaceChildren();
  for (const child of children.flat(Infinity).filter(isShown)) node.append(child);
  return node;
}

function withAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function button(label, onClick) {
  const node = withAttributes(el("button", label), { type: "button" });
  node.addEventListener("click", onClick);
  return node;
}

/** The address of a view, such as #/station/Bilajari. */
function address(...parts) {
  return `#/${parts.map(encodeURIComponent).join("/")}`;
}

function link(label, ...parts) {
  return withAttributes(el("a", label), { href: address(...parts) });
}
