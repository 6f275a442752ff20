import { icon } from "../panels/parts.js";
import { byId, h, render } from "./dom.js";

/** The box that finds a node by its id or a label. */
export class Search {
  /** Missing while the box is empty. @type {Hit[] | undefined} */ #hits;
  #active = 0;
  #searching = Promise.resolve();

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

  async #find() {
    const text = this.#input.value;
    const hits = text ? await this.app.backstage.call("search", text) : undefined;
    if (text !== this.#input.value) return;
    [this.#hits, this.#active] = [hits, 0];
    this.#render();
  }

  /** @param {Hit | undefined} hit */
  #end(hit) {
    [this.#input.value, this.#hits] = ["", undefined];
    this.#render();
    this.app.map.canvas.focus({ preventScroll: true });
    if (!hit) return;
    this.app.choose(hit, false);
    void this.app.reveal();
  }

  /** @param {KeyboardEvent} event */
  async #press(event) {
    const count = this.#hits?.length ?? 0;
    if (event.key === "Escape") this.#end(undefined);
    else if (event.key === "Enter") {
      await this.#searching;
      if (this.#hits?.length) this.#end(this.#hits[this.#active]);
    } else if (count > 0 && (event.key === "ArrowDown" || event.key === "ArrowUp")) {
      event.preventDefault();
      this.#active = (this.#active + (event.key === "ArrowDown" ? 1 : count - 1)) % count;
      this.#render();
    }
  }

  #render() {
    const hits = this.#hits;
    const option = (/** @type {Hit} */ hit, /** @type {number} */ index) => h("li", {
      id: `found-${index}`, role: "option", "aria-selected": String(index === this.#active),
      onmousedown: (/** @type {MouseEvent} */ event) => event.preventDefault(), onclick: () => this.#end(hit),
    }, h("strong", {}, hit.title), h("span", {}, hit.note));
    render(byId("search"), [
      icon("search"),
      h("input", {
        id: "search-text", type: "text", placeholder: "Find a node", autocomplete: "off", spellcheck: "false",
        role: "combobox", "aria-label": "Find a node", "aria-controls": "found", "aria-expanded": String(!!hits),
        "aria-activedescendant": hits?.length ? `found-${this.#active}` : undefined,
        oninput: () => (this.#searching = this.#find()),
        onkeydown: (/** @type {KeyboardEvent} */ event) => void this.#press(event),
      }),
      h("kbd", { "aria-hidden": "true" }, "/"),
      h("ul.card", { id: "found", role: "listbox", hidden: !hits },
        hits?.length === 0 ? h("li.note", {}, "No node has such an id or label.") : hits?.map(option)),
    ]);
  }
}
