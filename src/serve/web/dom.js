// Building the page. Text only ever becomes text nodes, so markup in a sentence stays text.

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes Functions are listeners, as in `onclick`.
 * @param {(Child | Child[])[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === undefined) continue;
    else if (typeof value !== "boolean" || name.startsWith("aria-"))
      element.setAttribute(name, String(value));
    else element.toggleAttribute(name, value);
  }
  for (const child of children.flat()) {
    if (child || child === 0) element.append(child instanceof Node ? child : String(child));
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Replaces what is in `parent`. An element with the `data-key` of an old one takes over its focus
 * and its scrolling.
 * @param {Element} parent
 * @param {(Child | Child[])[]} children
 */
export function redraw(parent, ...children) {
  const keyed = () => [.../** @type {NodeListOf<HTMLElement>} */ (parent.querySelectorAll("[data-key]"))];
  const before = new Map(
    keyed().map((old) => [
      old.dataset.key,
      { left: old.scrollLeft, top: old.scrollTop, focused: old === document.activeElement },
    ]),
  );
  parent.replaceChildren(fill(html("div", { class: "stack" }), {}, children));
  for (const element of keyed()) {
    const old = before.get(element.dataset.key);
    if (old?.left || old?.top) element.scrollTo(old.left, old.top);
    if (old?.focused) element.focus({ preventScroll: true });
  }
}

/**
 * Makes these items one stop of the Tab key, with the arrow keys moving between them.
 * @param {(HTMLElement | SVGElement)[]} items
 * @param {number} current
 * @param {(index: number, event: KeyboardEvent) => void} [onMove]
 */
export function rove(items, current, onMove) {
  items.forEach((item, index) => {
    item.tabIndex = index === (items[current] ? current : 0) ? 0 : -1;
    item.addEventListener("keydown", (anyEvent) => {
      const event = /** @type {KeyboardEvent} */ (anyEvent);
      const [back, on] = [index - 1, index + 1];
      const next = {
        ArrowLeft: back,
        ArrowUp: back,
        ArrowRight: on,
        ArrowDown: on,
        Home: 0,
        End: items.length - 1,
      }[event.key];
      if (next === undefined || !items[next] || event.altKey) return;
      event.preventDefault();
      items[next].focus();
      onMove?.(next, event);
    });
  });
}

/** @param {Record<string, unknown>} flags */
export function classes(flags) {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}
