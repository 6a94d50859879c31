// Builds elements. Strings only ever become text nodes, so users' text cannot become markup.

/** `spec` is a tag with optional classes, as in "p.note". Empty children are left out. */
function el(spec, ...children) {
  const [tag, ...classes] = spec.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  return fill(node, children);
}

function fill(node, ...children) {
  const isShown = (child) => child != null && child !== false && child !== "";
  node.replaceChildren(...children.flat(Infinity).filter(isShown));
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
