// The only makers of elements. A string becomes a text node, so nothing is ever parsed as markup.

/** @typedef {string | Node} Child */

/** How many items of a list are shown at a time. */
const ITEMS_SHOWN = 20;

/**
 * @param {string} name A tag, and perhaps classes after dots.
 * @param {Child[]} children
 */
export function el(name, ...children) {
  const [tag = "", ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...children);
  return element;
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * An answer, whose tone its heading says too.
 * @param {"good" | "bad" | "unsure" | "busy"} tone
 * @param {string} heading
 * @param {Child[]} sentence
 */
export function banner(tone, heading, ...sentence) {
  return el(`div.banner.${tone}`, el("h2", heading), el("p", ...sentence));
}

/**
 * Values by name, without those that are absent.
 * @param {Record<string, Child | null | undefined>} values
 */
export function fields(values) {
  const rows = Object.entries(values).map(([name, value]) =>
    value ? [el("dt", name), el("dd", value)] : [],
  );
  return el("dl", ...rows.flat());
}

/**
 * A list that grows on request, since a statement may have millions of items.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Node} show
 */
export function list(items, show) {
  const [shown, more] = [el("ol"), el("button")];
  const extend = () => {
    const start = shown.childElementCount;
    const added = items.slice(start, start + ITEMS_SHOWN).map((item) => el("li", show(item)));
    shown.append(...added);
    const left = items.length - shown.childElementCount;
    more.textContent = `Show more (${left.toLocaleString("en")} left)`;
    if (left === 0) more.remove();
    return added[0];
  };
  more.addEventListener("click", () => {
    // The button may be gone, so the keyboard goes on from the first new item.
    const first = extend();
    first?.setAttribute("tabindex", "-1");
    first?.focus();
  });
  const whole = el("div", shown, more);
  extend();
  return whole;
}
