import { clusterColours } from "../shared/glyphs.js";
import { stored } from "./storage.js";

/** @type {Colour[]} */
const colours = ["ground", "land", "ink", "muted", "link", "accent", "good", "warning", "danger", "glow", "partner"];

/** Light or dark: as the system has it, unless the user chooses the other. */
export class Theme {
  #system = matchMedia("(prefers-color-scheme: dark)");
  #choice = stored("localStorage", "theme");

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
    this.palette = this.#apply();
    this.#system.onchange = () => this.#choose(this.#choice.get());
  }

  get isDark() {
    return this.#choice.get() ? this.#choice.get() === "dark" : this.#system.matches;
  }

  toggle() {
    const dark = !this.isDark;
    this.#choose(dark === this.#system.matches ? "" : dark ? "dark" : "light");
  }

  /** @param {string} choice */
  #choose(choice) {
    this.#choice.set(choice);
    this.palette = this.#apply();
    this.changed();
  }

  /** Gives the style sheet's colours, resolved for a canvas. @returns {Palette} */
  #apply() {
    document.documentElement.dataset.theme = this.#choice.get();
    const probe = document.body.appendChild(document.createElement("i"));
    const resolve = (/** @type {string} */ name) => {
      probe.style.color = `var(--${name})`;
      return getComputedStyle(probe).color;
    };
    const named = /** @type {Record<Colour, string>} */ (Object.fromEntries(colours.map((c) => [c, resolve(c)])));
    const clusters = Array.from({ length: clusterColours }, (_, index) => resolve(`cluster-${index}`));
    probe.remove();
    return { ...named, clusters, font: getComputedStyle(document.body).fontFamily };
  }
}
