import { paintFrame } from "../paint/frame.js";
import { loadLand } from "../paint/land.js";
import { Sheet } from "../paint/sheet.js";
import { pick, search } from "./finding.js";
import { fitted, revealing } from "./framing.js";
import { Pacer } from "./pacer.js";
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
   * @param {boolean} isSeen Whether the tab is visible.
   */
  visit(network, token, place, isSeen) {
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
    this.#session.place = place;
    this.#session.watch.staysOpen = this.#isSeen = isSeen;
    this.#repaint();
  }

  /** @param {Camera | undefined} camera None to show everything. @param {Viewport} viewport @param {Palette} palette */
  look(camera, viewport, palette) {
    [this.#look, this.#fit] = [{ camera, viewport, palette }, undefined];
    this.#repaint();
  }

  /** @param {Point} point @param {number} reach */
  pick(point, reach) {
    return this.#session && pick(this.#session.scene, point, reach);
  }

  /** @param {string} text */
  search(text) {
    return this.#session ? search(this.#session.scene, text) : [];
  }

  reveal() {
    const [scene, look] = [this.#session?.scene, this.#look];
    return scene && look && revealing(scene, look.viewport, look.camera ?? fitted(scene, look.viewport, this.#fit));
  }

  #repaint() {
    this.#needsPaint = true;
    this.#pacer.now();
  }

  #publish() {
    const session = this.#session;
    if (!session) return;
    session.ask();
    this.page.report(session.report);
    if (this.#needsPaint && this.#isSeen && session.mirror.cursor) this.#paint(session);
  }

  /** @param {Session} session */
  #paint({ scene, questions, news }) {
    if (!this.#look) return;
    const { viewport, palette } = this.#look;
    const camera = this.#look.camera ?? (this.#fit = fitted(scene, viewport, this.#fit));
    if (scene.layout.arrangement === "map" && !this.#land) void this.#fetchLand();

    const { canvas } = this.#context;
    canvas.width = Math.max(1, Math.round(viewport.width * viewport.ratio));
    canvas.height = Math.max(1, Math.round(viewport.height * viewport.ratio));
    const sheet = new Sheet(this.#context, camera, viewport, palette, scene.layout);
    paintFrame(sheet, scene, questions.marksOf(scene), this.#land ?? []);
    this.#needsPaint = false;
    const [image, pulses] = [canvas.transferToImageBitmap(), news.pulses(scene.topology)];
    this.page.frame({ network: scene.place.network, image, camera, viewport, pulses });
  }

  async #fetchLand() {
    this.#land = [];
    this.#land = await loadLand().catch(() => undefined);
    if (this.#land) this.#repaint();
  }
}
