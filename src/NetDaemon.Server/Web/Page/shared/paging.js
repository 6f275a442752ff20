/** The most items of one list that the page holds at a time. */
export const pageSize = 200;

/** The list of events is turned by revision: its entry in `Pages` is the latest one that is shown. */
export const eventsKey = "events";
export const eventsShown = 30;

/** @param {number} count */
export const lastPageOf = (count) => Math.max(0, Math.ceil(count / pageSize) - 1) * pageSize;

/** Cuts from each list the part that the user has turned to. */
export class Pager {
  /** @param {Pages} pages */
  constructor(pages) {
    this.pages = pages;
  }

  /** How many of a list's items it takes to fill its page. @param {string} key */
  reach = (key) => (this.pages.get(key) ?? 0) + pageSize;

  /**
   * @template T, U @param {string} key @param {T[]} all @param {(item: T) => U} convert
   * @param {{ few?: number, count?: number }} [sizes] How many show until it is opened, and how many there are.
   * @returns {Some<U>}
   */
  some(key, all, convert, { few = 12, count = all.length } = {}) {
    // A button for the last two or three would take as much room as they do.
    const isLong = count > few + 3;
    const opened = isLong ? this.pages.get(key) : undefined;
    const from = Math.min(opened ?? 0, lastPageOf(count));
    const size = isLong && opened === undefined ? few : pageSize;
    return { key, shown: all.slice(from, from + size).map(convert), from, count, isOpen: opened !== undefined };
  }
}
