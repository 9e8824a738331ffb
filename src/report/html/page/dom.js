// Building the page. Strings only ever become text nodes, so the user's text is never read as markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}

/** A child is a node, a string, an array of them, or something falsy to leave out. */
function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(byId("plot").namespaceURI, tag), attributes, children);
}

function refill(id, ...children) {
  byId(id).replaceChildren();
  return filled(byId(id), {}, children);
}

function button(attributes, onclick, ...children) {
  return Object.assign(html("button", attributes, ...children), { onclick });
}

function setOptions(id, labels, chosen) {
  refill(id, labels.map((label) => html("option", {}, label))).selectedIndex = chosen;
}

const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const wrap = (index, length) => (index + length) % length;
