import { renderNetworks } from "../panels/networks.js";
import { renderPanels } from "../panels/page.js";
import { isSamePlace, linkSelectorOf, nothingChosen, nowhere } from "../shared/place.js";
import { Actions } from "./actions.js";
import { addressOf } from "./address.js";
import { Attention } from "./attention.js";
import { BackstageLink } from "./backstage-link.js";
import { Directory } from "./directory.js";
import { byId } from "./dom.js";
import { MapView } from "./map-view.js";
import { Search } from "./search.js";
import { Theme } from "./theme.js";

const announcementMs = 6000;

/** The page's state. Every change ends in `render`, which draws the panels from it. */
export class App {
  place = nowhere;
  /** The worker's latest, for this network. @type {PageReport | undefined} */ report;
  /** Whether the next node that is chosen is the far end of a path. */ isPairing = false;
  announcement = "";
  /** Why the page itself has stopped working, if it has. */ fault = "";
  /** @type {Pages} */ #pages = new Map();
  #timers = { address: 0, announcement: 0 };
  #lastVisit = "";
  #isRevealDue = false;

  constructor() {
    /** @type {Audience} */
    const audience = {
      report: (report) => this.#receive(report),
      frame: (frame) => (frame.network === this.status?.network.name ? this.map.show(frame) : frame.image.close()),
    };
    this.backstage = new BackstageLink(audience, (cause) => {
      this.fault = cause;
      this.render();
    });
    this.directory = new Directory(() => this.update());
    this.theme = new Theme(() => {
      this.map.repaint();
      this.render();
    });
    const canvas = /** @type {HTMLCanvasElement} */ (byId("map"));
    /** @type {MapView} */
    this.map = new MapView(canvas, this.backstage, this.theme, () => this.#noteAddressSoon());
    this.attention = new Attention(canvas);
    this.search = new Search(this);
    this.actions = new Actions(this);
  }

  get status() {
    return this.directory.networks?.find(({ network }) => network.name === this.place.network);
  }

  /** A link to exactly this view. */
  get address() {
    return new URL(addressOf(this.place, this.map.view), location.href).href;
  }

  /** @param {Place} place @param {View} [restored] Given where the address leads. */
  go(place, restored) {
    const isElsewhere = place.network !== this.place.network;
    const view = restored ?? (isElsewhere ? {} : this.map.view);
    const address = addressOf(place, view);
    if (!restored && address !== location.search) history.pushState(null, "", address);
    this.#attendTo(place, !restored && document.activeElement !== this.map.canvas);
    if (isElsewhere) this.#leaveNetwork();
    [this.place, this.isPairing, this.map.landmark] = [place, false, view.landmark];
    if (restored) this.#isRevealDue = !view.camera;
    if (view.camera !== this.map.chosen) this.map.moveTo(view.camera);
    this.update();
    if (restored) void this.backstage.call("recall", view.landmark);
    if (isElsewhere) void this.directory.refresh();
  }

  /** Changes the place without a step in the browser's history. @param {Partial<Place>} change */
  amend(change) {
    this.place = { ...this.place, ...change };
    history.replaceState(null, "", this.address);
    this.update();
  }

  /** @param {Hit | undefined} hit None to choose nothing. @param {boolean} asSecond */
  choose(hit, asSecond) {
    const { place } = this;
    const to = (asSecond || this.isPairing) && place.node ? hit?.place.node : undefined;
    this.go(to ? { ...place, to, whatif: "", cause: "" } : { ...place, ...nothingChosen, ...hit?.place });
  }

  /** @param {Intent | "1" | ""} whatif Empty to close the preview. */
  preview(whatif, cause = "") {
    if (this.place.node || linkSelectorOf(this.place)) this.go({ ...this.place, to: "", whatif, cause });
  }

  toggleWeakPoints() {
    this.go({ ...this.place, weak: this.place.weak ? "" : "1" });
  }

  /** @param {string} list Its key. @param {number | undefined} from None to close it. */
  turn(list, from) {
    if (from === undefined) this.#pages.delete(list);
    else this.#pages.set(list, from);
    this.update();
  }

  startPairing() {
    this.isPairing = this.place.node !== "";
    this.render();
  }

  /** Moves the map to what is chosen, once that is known, if it cannot be made out. */
  reveal() {
    this.#isRevealDue = true;
  }

  /** @param {string} text */
  announce(text) {
    this.announcement = text;
    clearTimeout(this.#timers.announcement);
    if (text) this.#timers.announcement = setTimeout(() => this.announce(""), announcementMs);
    this.render();
  }

  /** Follows a change of place, of the list of networks, or of the tab's visibility. @returns {void} */
  update() {
    // What is shown by default goes into the address at once, so that it stays whatever is created later.
    const { place, status, directory: { networks, daemon } } = this;
    const [firstTree] = Object.keys(status?.trees ?? {}).sort();
    if (!place.network && networks?.length) return this.amend({ network: networks[0].network.name });
    if (!place.tree && firstTree) return this.amend({ tree: firstTree });

    const visit = JSON.stringify([status?.network, daemon.token, place, [...this.#pages], document.hidden]);
    if (this.#lastVisit !== (this.#lastVisit = visit)) {
      void this.backstage.call("visit", status?.network, daemon.token, place, this.#pages, !document.hidden);
      if (!this.report) void this.backstage.call("recall", this.map.landmark);
    }

    if (!status) this.#forget();
    this.render();
  }

  render() {
    this.attention.around(() => {
      renderNetworks(this);
      renderPanels(this);
    }, this.#isCurrent);
  }

  get #isCurrent() {
    return this.report?.revision !== undefined && isSamePlace(this.report.place, this.place);
  }

  /** Brings into sight what a step opens. @param {Place} next @param {boolean} takesFocus */
  #attendTo(next, takesFocus) {
    const opens = !isSamePlace(next, this.place, nothingChosen) && !isSamePlace(next, nowhere, nothingChosen);
    if (opens) this.attention.draw(["#details", "#what-if, #path"], takesFocus);
    else if (next.weak && !this.place.weak) this.attention.draw(["#weak"], takesFocus);
  }

  #leaveNetwork() {
    this.#forget();
    this.#pages.clear();
    this.search.clear();
    this.actions.outcomes.dismissSettled();
  }

  #forget() {
    this.report = undefined;
    this.map.show(undefined);
  }

  /** @param {PageReport} report */
  #receive(report) {
    if (report.place.network !== this.status?.network.name) return;
    const isFirst = this.report?.revision === undefined && report.revision !== undefined;
    this.report = report;
    this.actions.notice(report);
    if (isFirst) this.search.refresh();
    if (this.#isCurrent) this.#settle(report);
    this.render();
  }

  /** Finishes a step that had to wait for the worker. @param {PageReport} report */
  #settle({ place, chosen, chosenRevision }) {
    // From here on, the button does not turn from a failure into a repair when somebody else acts.
    if (place.whatif === "1" && chosen?.intent) this.amend({ whatif: chosen.intent });
    if (!this.#isRevealDue || (place.revision && !chosenRevision.value)) return;

    this.#isRevealDue = false;
    void this.backstage.call("reveal").then((camera) => camera && this.map.moveTo(camera));
  }

  // Browsers limit how often the address may change.
  #noteAddressSoon() {
    clearTimeout(this.#timers.address);
    this.#timers.address = setTimeout(() => history.replaceState(null, "", this.address), 300);
  }
}
