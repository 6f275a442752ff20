import { paintFrame } from "../paint/frame.js";
import { loadLand } from "../paint/land.js";
import { Sheet } from "../paint/sheet.js";
import { reportOf } from "../report/report.js";
import { Pager } from "../shared/paging.js";
import { fitted, following, landmarkOf, revealing } from "./framing.js";
import { marksOf } from "./marking.js";
import { Pacer } from "./pacer.js";
import { pick } from "./picking.js";
import { search } from "./searching.js";
import { Session } from "./session.js";

/**
 * All the work that grows with the network: reading the stream, layout, painting and search. It runs in a worker, and
 * the page gets only finished frames and short reports. Its public methods are what the page may call.
 */
export class Backstage {
  /** @type {Session | undefined} */ #session;
  /** @type {{ camera: Camera | undefined, viewport: Viewport, palette: Palette } | undefined} */ #look;
  /** @type {Camera | undefined} */ #fit;
  /** @type {Point[][] | undefined} */ #land;
  #needsPaint = false;
  #isSeen = true;
  #pacer = new Pacer(() => this.#publish());

  // Painting in software keeps a heavy frame off the GPU process, which the whole browser shares.
  #context = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true }));

  /** @param {Audience} page */
  constructor(page) {
    this.page = page;
    setInterval(() => this.#session && this.#pacer.soon(), 1000);
  }

  /**
   * @param {Api.Network | undefined} network @param {string} token @param {Place} place
   * @param {Pages} pages @param {boolean} isSeen Whether the tab is visible.
   */
  visit(network, token, place, pages, isSeen) {
    const old = this.#session;
    if (JSON.stringify(network) !== JSON.stringify(old?.mirror.network) || token !== old?.daemon.token) {
      old?.stop();
      this.#fit = undefined;
      this.#session = network && new Session(network, token, place, (repaint) => {
        this.#needsPaint ||= repaint;
        this.#pacer.soon();
      });
    }

    if (!this.#session) return;
    [this.#session.place, this.#session.pager] = [place, new Pager(pages)];
    this.#session.watch.staysOpen = this.#isSeen = isSeen;
    this.#repaint();
  }

  /** @param {Camera | undefined} camera None to show everything. @param {Viewport} viewport @param {Palette} palette */
  look(camera, viewport, palette) {
    [this.#look, this.#fit] = [{ camera, viewport, palette }, undefined];
    this.#repaint();
  }

  /** @param {Landmark | undefined} landmark The one that an address gives with its camera. */
  recall(landmark) {
    if (this.#session) this.#session.landmark = landmark;
  }

  /** @param {string | undefined} proposal Empty to search, an earlier one to show it afresh, and none to end. */
  optimize(proposal) {
    this.#session?.optimize(proposal);
    this.#repaint();
  }

  /** @param {Point} point @param {number} reach */
  pick(point, reach) {
    return this.#session && pick(this.#session.scene, point, reach);
  }

  /** None until there is a network to search. @param {string} text @param {number} from */
  search(text, from) {
    return this.#session?.mirror.cursor && search(this.#session.scene, text, new Pager(new Map([["found", from]])));
  }

  reveal() {
    if (!this.#session || !this.#look) return undefined;
    const [{ scene }, { viewport, camera }] = [this.#session, this.#look];
    return revealing(scene, marksOf(this.#session), viewport, camera ?? fitted(scene, viewport, this.#fit));
  }

  #repaint() {
    this.#needsPaint = true;
    this.#pacer.now();
  }

  #publish() {
    const session = this.#session;
    if (!session) return;
    session.ask();
    this.page.report(reportOf(session));
    if (this.#needsPaint && this.#isSeen && session.mirror.cursor) this.#paint(session);
  }

  /** @param {Session} session */
  #paint(session) {
    if (!this.#look) return;
    const [{ scene }, { viewport, palette, camera: own }] = [session, this.#look];
    const followed = own && session.landmark && following(scene, session.landmark, own);
    const camera = (this.#look.camera = followed ?? own) ?? (this.#fit = fitted(scene, viewport, this.#fit));
    const landmark = (session.landmark = landmarkOf(scene, viewport, camera));
    if (scene.layout.arrangement === "map" && !this.#land) void this.#fetchLand();

    const { canvas } = this.#context;
    canvas.width = Math.max(1, Math.round(viewport.width * viewport.ratio));
    canvas.height = Math.max(1, Math.round(viewport.height * viewport.ratio));
    const sheet = new Sheet(this.#context, camera, viewport, palette, scene.layout);
    paintFrame(sheet, scene, marksOf(session), this.#land ?? []);
    this.#needsPaint = false;
    const [image, pulses] = [canvas.transferToImageBitmap(), session.pulses.in(scene.topology)];
    const { network } = scene.place;
    this.page.frame({ network, image, camera, viewport, pulses, landmark, hasFollowed: followed !== undefined });
  }

  async #fetchLand() {
    this.#land = [];
    this.#land = await loadLand().catch(() => undefined);
    if (this.#land) this.#repaint();
  }
}
