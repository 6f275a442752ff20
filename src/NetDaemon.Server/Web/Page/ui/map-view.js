import { panned, toDrawing, toScreen, zoomed } from "../shared/camera.js";

const pulseMs = 2400;
const reachPixels = 10;
const leastSide = 16;
const [leastScale, mostScale] = [1e-160, 1e160];
const calm = matchMedia("(prefers-reduced-motion: reduce)");

/**
 * The canvas. It shows the worker's latest frame, moved and scaled to the camera as it is now, so panning and zooming
 * never wait for painting.
 */
export class MapView {
  /** The user's own; none while the map fits itself to the network. @type {Camera | undefined} */ chosen;
  /** What that camera is relative to. @type {Landmark | undefined} */ landmark;
  /** @type {Viewport} */ viewport = { width: 1, height: 1, ratio: 1 };
  /** @type {Frame | undefined} */ #frame;
  #isDue = false;
  #animating = 0;

  /**
   * @param {HTMLCanvasElement} canvas @param {import("./backstage-link.js").BackstageLink} backstage
   * @param {import("./theme.js").Theme} theme @param {() => void} moved
   */
  constructor(canvas, backstage, theme, moved) {
    this.canvas = canvas;
    this.backstage = backstage;
    this.theme = theme;
    this.moved = moved;
    new ResizeObserver(() => this.repaint()).observe(canvas);
    this.repaint();
  }

  get camera() {
    return this.chosen ?? this.#frame?.camera;
  }

  /** What an address needs to bring this view back. @returns {View} */
  get view() {
    return { camera: this.chosen, landmark: this.landmark };
  }

  /** Has the worker paint afresh. */
  repaint() {
    const { clientWidth, clientHeight } = this.canvas;

    // A window passes through such sizes while it is captured or minimised, and the last frame serves until it is back.
    if (Math.min(clientWidth, clientHeight) < leastSide) return;
    this.viewport = { width: clientWidth, height: clientHeight, ratio: Math.min(2, devicePixelRatio) };
    void this.backstage.call("look", this.chosen, this.viewport, this.theme.palette);
    this.#drawSoon();
  }

  /** @param {Frame | undefined} frame */
  show(frame) {
    this.#frame?.image.close();
    this.#frame = frame;
    this.#drawSoon();
    if (!frame) return;

    const isNew = JSON.stringify(frame.landmark) !== JSON.stringify(this.landmark);
    this.landmark = frame.landmark;
    if (this.chosen && frame.hasFollowed) this.moveTo(frame.camera);
    else if (isNew) this.moved();
  }

  /** @param {Camera | undefined} camera None to show everything. */
  moveTo(camera) {
    if (camera && !(camera.scale > leastScale && camera.scale < mostScale)) return;
    this.chosen = camera;
    this.repaint();
    this.moved();
  }

  /** @param {number} x @param {number} y */
  pan(x, y) {
    if (this.camera) this.moveTo(panned(this.camera, x, y));
  }

  /** @param {number} factor @param {Point} [pixel] */
  zoom(factor, pixel = { x: this.viewport.width / 2, y: this.viewport.height / 2 }) {
    if (this.camera) this.moveTo(zoomed(this.camera, this.viewport, pixel, factor));
  }

  /** @param {Point} pixel @param {number} [reach] In pixels. */
  async pick(pixel, reach = reachPixels) {
    const { camera } = this;
    return camera && this.backstage.call("pick", toDrawing(camera, this.viewport, pixel), reach / camera.scale);
  }

  #drawSoon() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#draw();
    });
  }

  #draw() {
    const [{ canvas, camera, viewport }, frame] = [this, this.#frame];
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    const [width, height] = [viewport.width, viewport.height].map((side) => Math.round(side * viewport.ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.reset();
    canvas.toggleAttribute("data-drawn", frame !== undefined);
    if (!frame || !camera) return;

    const corner = toScreen(camera, viewport, toDrawing(frame.camera, frame.viewport, { x: 0, y: 0 }));
    const growth = (camera.scale / frame.camera.scale) * (viewport.ratio / frame.viewport.ratio);
    const [left, top] = [corner.x, corner.y].map((offset) => Math.round(offset * viewport.ratio));
    context.drawImage(frame.image, left, top, frame.image.width * growth, frame.image.height * growth);

    const pulses = frame.pulses.filter(({ time }) => Date.now() - time < pulseMs);
    context.scale(viewport.ratio, viewport.ratio);
    pulses.forEach((pulse) => this.#drawPulse(context, camera, pulse, pulses.length > 50 ? 0.4 : 1));
    clearTimeout(this.#animating);
    if (pulses.length > 0) this.#animating = setTimeout(() => this.#drawSoon(), calm.matches ? 400 : 40);
  }

  /** @param {CanvasRenderingContext2D} context @param {Camera} camera @param {Pulse} pulse @param {number} size */
  #drawPulse(context, camera, { at, parent, time }, size) {
    const [age, node] = [Math.max(0, Date.now() - time) / pulseMs, toScreen(camera, this.viewport, at)];
    Object.assign(context, { strokeStyle: this.theme.palette.accent, globalAlpha: 1 - age, lineWidth: 2.5 * size });
    context.beginPath();
    context.arc(node.x, node.y, size * (calm.matches ? 11 : 7 + 10 * Math.sqrt(age)), 0, 2 * Math.PI);
    context.stroke();
    if (!parent) return;

    const end = toScreen(camera, this.viewport, parent);
    Object.assign(context, { globalAlpha: 0.4 * (1 - age), lineWidth: 8 * size, lineCap: "round" });
    context.beginPath();
    context.moveTo(node.x, node.y);
    context.lineTo(end.x, end.y);
    context.stroke();
  }
}
