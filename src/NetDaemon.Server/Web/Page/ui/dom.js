/** @typedef {Record<string, string | number | boolean | undefined | ((event: never) => unknown)>} Properties */
/** @typedef {{ tag: string, properties: Properties, children: Content[] }} Sketch */
/** @typedef {Sketch | string | false | undefined} Content */

const svgTags = new Set(["svg", "path", "rect", "circle"]);

/** @type {WeakMap<Node, Sketch>} */
const drawn = new WeakMap();

/**
 * Sketches an element. Strings only ever become text nodes and attribute values, so no id can turn into markup.
 * @param {string} name A tag, then any classes, as in `p.note`.
 * @param {Properties} [properties] Attributes, and handlers such as `onclick`.
 * @param {(Content | Content[])[]} children
 * @returns {Sketch}
 */
export function h(name, properties = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  return { tag, properties: { class: classes.join(" ") || undefined, ...properties }, children: children.flat() };
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Content} content */
const keyOf = (content) => (typeof content === "object" ? content.properties.key ?? content.properties.id : undefined);

/**
 * Makes an element's children match their sketches. It changes only what differs, so focus, selected text and a click
 * under way outlast a live update. An element with a `key` or an `id` stays the same one wherever it moves among its
 * siblings, and never turns into another.
 * @param {Element} parent @param {Content[]} contents
 */
export function render(parent, contents) {
  const olds = [...parent.childNodes];
  const byKey = new Map(olds.map((old) => [keyOf(drawn.get(old)), old]));
  const nodes = contents.map((content, index) => {
    const key = keyOf(content);
    const old = key === undefined ? olds[index] : byKey.get(key);
    const kin = old && keyOf(drawn.get(old)) === key ? old : null;
    byKey.delete(key);
    return typeof content === "object" ? elementFor(content, kin) : textFor(content || "", kin);
  });

  const kept = new Set(nodes);
  for (const old of olds) if (!kept.has(old)) old.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (next && node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** @param {string} text @param {Node | null} old */
function textFor(text, old) {
  if (!(old instanceof Text)) return new Text(text);
  if (old.data !== text) old.data = text;
  return old;
}

/** @param {Sketch} sketch @param {Node | null} old */
function elementFor(sketch, old) {
  if (old && drawn.get(old) === sketch) return old;

  const { tag, properties, children } = sketch;
  const element = old instanceof Element && drawn.get(old)?.tag === tag
    ? old
    : document.createElementNS(`http://www.w3.org/${svgTags.has(tag) ? "2000/svg" : "1999/xhtml"}`, tag);
  const before = drawn.get(element)?.properties ?? {};
  for (const name of Object.keys({ ...before, ...properties })) {
    const value = properties[name];
    if (value === before[name] || name === "key") continue;
    if (name.startsWith("on")) Reflect.set(element, name, value);
    else if (value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }

  drawn.set(element, sketch);
  render(element, children);
  return element;
}
