import { rangeOf } from "../panels/lists.js";
import { icon } from "../panels/parts.js";
import { pageSize } from "../shared/paging.js";
import { counted } from "../shared/words.js";
import { byId, h, render } from "./dom.js";

/** The box that finds a node by its id or a label. */
export class Search {
  /** Missing while the box is empty. @type {Some<Hit> | undefined} */ #hits;
  /** Among all the hits, whatever their page. */ #active = 0;
  #searching = Promise.resolve();
  #searches = 0;

  /** @param {import("./app.js").App} app */
  constructor(app) {
    this.app = app;
    this.#render();
  }

  get #input() {
    return /** @type {HTMLInputElement} */ (byId("search-text"));
  }

  focus() {
    this.#input.focus();
  }

  clear() {
    this.#input.value = "";
    this.refresh();
  }

  /** @param {number} active The hit to go to. */
  refresh(active = 0) {
    this.#searching = this.#find(active);
  }

  /** @param {number} active */
  async #find(active) {
    const [text, search] = [this.#input.value, ++this.#searches];
    const from = active - (active % pageSize);
    const hits = text.trim() ? await this.app.backstage.call("search", text, from) : undefined;
    if (search !== this.#searches) return;
    this.#hits = hits;
    this.#activate(Math.min(active, (hits?.count ?? 0) - 1));
  }

  /** @param {number} active */
  #activate(active) {
    this.#active = active;
    this.#render();
    document.getElementById(`found-${active}`)?.scrollIntoView({ block: "nearest" });
  }

  /** @param {Hit | undefined} hit */
  #end(hit) {
    this.clear();
    this.app.map.canvas.focus({ preventScroll: true });
    if (!hit) return;
    this.app.choose(hit, false);
    this.app.reveal();
  }

  /** @param {KeyboardEvent} event */
  async #press(event) {
    if (event.key === "Escape") return this.#end(undefined);
    const step = new Map([["ArrowDown", 1], ["ArrowUp", -1], ["PageDown", 10], ["PageUp", -10]]).get(event.key);
    if (!step && event.key !== "Enter") return;

    event.preventDefault();
    await this.#searching;
    if (!this.#hits?.count) return;
    const { shown, from, count } = this.#hits;
    if (!step) return this.#end(shown[this.#active - from]);

    const next = (this.#active + step + 10 * count) % count;
    if (next - from in shown) this.#activate(next);
    else this.refresh(next);
  }

  /** @param {Some<Hit>} hits */
  #results(hits) {
    const { shown, from, count } = hits;
    const turner = (/** @type {string} */ name, /** @type {number} */ to) =>
      h("button.more", { tabindex: -1, disabled: to < 0 || to >= count, onclick: () => this.refresh(to) }, name);
    return [
      h("ul", { id: "found", role: "listbox", tabindex: -1 }, shown.map((hit, index) => h("li", {
        id: `found-${from + index}`, role: "option", "aria-selected": String(from + index === this.#active),
        onclick: () => this.#end(hit),
      }, h("strong", {}, hit.title), h("span", {}, hit.note)))),
      h("div.pager", { role: "status" }, count > shown.length
        ? [turner("Previous", from - pageSize), rangeOf(hits), turner("Next", from + pageSize)]
        : count > 0 ? `${counted(count, "node")} found` : "No node has such an id or label."),
    ];
  }

  #render() {
    const hits = this.#hits;
    render(byId("search"), [
      icon("search"),
      h("input", {
        id: "search-text", type: "text", placeholder: "Find a node", autocomplete: "off", spellcheck: "false",
        role: "combobox", "aria-label": "Find a node", "aria-controls": "found", "aria-expanded": String(!!hits),
        "aria-activedescendant": hits?.count ? `found-${this.#active}` : undefined,
        oninput: () => this.refresh(), onfocus: () => this.refresh(),
        onkeydown: (/** @type {KeyboardEvent} */ event) => void this.#press(event),
      }),
      h("kbd", { "aria-hidden": "true" }, "/"),
      hits && h("div.card.results", { onmousedown: (/** @type {Event} */ event) => event.preventDefault() },
        this.#results(hits)),
    ]);
  }
}
