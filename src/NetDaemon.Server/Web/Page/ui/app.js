import { renderNetworks } from "../panels/networks.js";
import { renderPanels } from "../panels/page.js";
import { nothingChosen } from "../shared/place.js";
import { Actions } from "./actions.js";
import { addressOf, readAddress } from "./address.js";
import { BackstageLink } from "./backstage-link.js";
import { Directory } from "./directory.js";
import { byId } from "./dom.js";
import { MapView } from "./map-view.js";
import { Search } from "./search.js";
import { Theme } from "./theme.js";

const announcementMs = 6000;

/** The page's state. Every change ends in `render`, which draws the panels from it. */
export class App {
  place = readAddress(location.search).place;
  /** The worker's latest, for this network. @type {PageReport | undefined} */ report;
  /** Whether the next node that is chosen is the far end of a path. */ isPairing = false;
  announcement = "";
  /** Why the page itself has stopped working, if it has. */ fault = "";
  #timers = { address: 0, announcement: 0 };
  #lastVisit = "";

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
    this.directory = new Directory(() => this.place.network, () => this.update());
    this.theme = new Theme(() => {
      this.map.repaint();
      this.render();
    });
    const canvas = /** @type {HTMLCanvasElement} */ (byId("map"));
    /** @type {MapView} */
    this.map = new MapView(canvas, this.backstage, this.theme, () => this.#noteAddressSoon());
    this.search = new Search(this);
    this.actions = new Actions(this);
  }

  get status() {
    return this.directory.networks?.find(({ network }) => network.name === this.place.network);
  }

  /** The place, with the network's first tree where it names none that exists. */
  get shown() {
    const trees = Object.keys(this.status?.trees ?? {}).sort();
    return { ...this.place, tree: trees.includes(this.place.tree) ? this.place.tree : trees[0] ?? "" };
  }

  /** A link to exactly this view. */
  get address() {
    return new URL(addressOf(this.shown, this.map.chosen), location.href).href;
  }

  /** @param {Place} place @param {{ camera: Camera | undefined }} [restored] Given where the address leads. */
  go(place, restored) {
    const isElsewhere = place.network !== this.place.network;
    const camera = restored ? restored.camera : isElsewhere ? undefined : this.map.chosen;
    const address = addressOf(place, camera);
    if (!restored && address !== location.search) history.pushState(null, "", address);
    [this.place, this.isPairing] = [place, false];
    if (camera !== this.map.chosen) this.map.moveTo(camera);
    if (isElsewhere) this.#forget();
    this.update();
    if (isElsewhere) void this.directory.refresh();
  }

  /** @param {Hit | undefined} hit None to choose nothing. @param {boolean} asSecond */
  choose(hit, asSecond) {
    const { place } = this;
    const to = (asSecond || this.isPairing) && place.node ? hit?.place.node : undefined;
    this.go(to ? { ...place, to, whatif: "" } : { ...place, ...nothingChosen, ...hit?.place });
  }

  /** @param {"whatif" | "weak"} flag */
  toggle(flag) {
    this.go({ ...this.place, to: "", [flag]: this.place[flag] ? "" : "1" });
  }

  startPairing() {
    this.isPairing = this.place.node !== "";
    this.render();
  }

  /** Moves the map to what is chosen, if that cannot be made out. */
  async reveal() {
    const camera = await this.backstage.call("reveal");
    if (camera) this.map.moveTo(camera);
  }

  /** @param {string} text */
  announce(text) {
    this.announcement = text;
    clearTimeout(this.#timers.announcement);
    if (text) this.#timers.announcement = setTimeout(() => this.announce(""), announcementMs);
    this.render();
  }

  /** Follows a change of place, of the list of networks, or of the tab's visibility. */
  update() {
    const { networks, daemon } = this.directory;
    if (!this.place.network && networks?.length) {
      this.place = { ...this.place, network: networks[0].network.name };
      void this.directory.refresh();
    }

    const visit = /** @type {const} */ ([this.status?.network, daemon.token, this.shown, !document.hidden]);
    if (this.#lastVisit !== (this.#lastVisit = JSON.stringify(visit))) void this.backstage.call("visit", ...visit);
    if (!this.status) this.#forget();
    this.render();
  }

  render() {
    renderNetworks(this);
    renderPanels(this);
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
    if (isFirst && !this.map.chosen) void this.reveal();
    this.render();
  }

  // Browsers limit how often the address may change.
  #noteAddressSoon() {
    clearTimeout(this.#timers.address);
    const note = () => history.replaceState(null, "", addressOf(this.place, this.map.chosen));
    this.#timers.address = setTimeout(note, 300);
  }
}
