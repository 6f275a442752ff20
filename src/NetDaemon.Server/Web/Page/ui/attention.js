/** @param {Element | null} element @returns {element is HTMLElement} */
const canTakeFocus = (element) => element instanceof HTMLElement && element.checkVisibility()
  && !element.matches(":disabled");

/** Keeps the focus from getting lost, and brings into sight what the user has just asked for. */
export class Attention {
  /** @type {{ selectors: string[], takesFocus: boolean } | undefined} */ #wanted;

  /** @param {HTMLElement} lastResort Takes the focus where nothing nearer is left. */
  constructor(lastResort) {
    this.lastResort = lastResort;

    // Whoever scrolls has seen enough, so a late answer does not pull them back.
    const forget = () => (this.#wanted = undefined);
    for (const kind of ["wheel", "touchmove"]) addEventListener(kind, forget, { passive: true });
  }

  /** @param {string[]} selectors From the outermost, which yields if both do not fit. @param {boolean} takesFocus */
  draw(selectors, takesFocus) {
    this.#wanted = { selectors, takesFocus };
  }

  /** @param {() => void} render @param {boolean} isCurrent Whether the worker's report is for what was last asked. */
  around(render, isCurrent) {
    /** @type {HTMLElement[]} */
    const shelters = [];
    for (let element = document.activeElement; element && element !== document.body; element = element.parentElement) {
      if (element instanceof HTMLElement && (shelters.length === 0 || element.hasAttribute("tabindex"))) {
        shelters.push(element);
      }
    }

    const wasAsking = document.querySelector("[autofocus]");
    render();
    const asking = document.querySelector("[autofocus]");
    if (!wasAsking && canTakeFocus(asking)) asking.focus();
    else if (shelters.length > 0 && (shelters[0] !== document.activeElement || !canTakeFocus(shelters[0]))) {
      [...shelters, this.lastResort].find(canTakeFocus)?.focus({ preventScroll: true });
    }

    if (isCurrent) this.#show();
  }

  #show() {
    const elements = (this.#wanted?.selectors ?? []).flatMap((one) => document.querySelector(one) ?? []);
    const inmost = elements.at(-1);
    if (!this.#wanted || !(inmost instanceof HTMLElement)) return;

    // Of one that is too tall, the top matters most.
    for (const element of elements) {
      [element, element.firstElementChild].forEach((part) => part?.scrollIntoView({ block: "nearest" }));
    }

    if (this.#wanted.takesFocus) inmost.focus({ preventScroll: true });
    this.#wanted = inmost.querySelector("[aria-busy]") ? { ...this.#wanted, takesFocus: false } : undefined;
  }
}
