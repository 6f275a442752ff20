import { h, render } from "./dom.js";

const clickSlopPixels = 5;
const fingerPixels = 22;

/**
 * Drag to pan, wheel or pinch to zoom, click to choose, and hover for a name.
 * @param {import("./app.js").App} app @param {HTMLElement} tooltip
 */
export function followPointer(app, tooltip) {
  const { map } = app;
  const { canvas } = map;
  /** @type {Map<number, Point>} */ const pressed = new Map();
  /** @type {Point | undefined} */ let hovered;
  let [travel, isAsking] = [0, false];
  const pixelOf = (/** @type {MouseEvent} */ event) => ({ x: event.offsetX, y: event.offsetY });

  /** Asks about one pixel at a time, so that a busy worker gets no queue. @param {Point | undefined} pixel */
  async function hover(pixel) {
    hovered = pixel;
    if (!pixel) return describe(undefined, { x: 0, y: 0 });
    if (isAsking) return;
    isAsking = true;
    const hit = await map.pick(pixel);
    isAsking = false;
    if (hovered) describe(hit, hovered);
    if (hovered !== pixel) void hover(hovered);
  }

  /** @param {Hit | undefined} hit @param {Point} pixel */
  function describe(hit, { x, y }) {
    tooltip.hidden = !hit;
    canvas.classList.toggle("pointing", hit !== undefined);
    if (!hit) return;
    render(tooltip, [h("strong", {}, hit.title), h("span", {}, hit.note)]);
    const left = Math.max(4, Math.min(x + 14, map.viewport.width - tooltip.offsetWidth - 4));
    tooltip.style.translate = `${left}px ${y > map.viewport.height - 70 ? y - 56 : y + 16}px`;
  }

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    travel = pressed.set(event.pointerId, pixelOf(event)).size === 1 ? 0 : Infinity;
    void hover(undefined);
  };

  canvas.onpointermove = (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!from) return hover(to);
    if ((travel = Math.max(travel, Math.hypot(to.x - from.x, to.y - from.y))) < clickSlopPixels) return;

    pressed.set(event.pointerId, to);
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    const apart = (/** @type {Point} */ a, /** @type {Point} */ b) => Math.hypot(a.x - b.x, a.y - b.y) || 1;
    if (other) map.zoom(apart(to, other) / apart(from, other), other);
    else map.pan(to.x - from.x, to.y - from.y);
  };

  canvas.onpointerup = async (event) => {
    if (!pressed.delete(event.pointerId) || travel >= clickSlopPixels) return;
    const reach = event.pointerType === "touch" ? fingerPixels : undefined;
    app.choose(await map.pick(pixelOf(event), reach), event.shiftKey);
  };

  canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.onpointerleave = () => hover(undefined);
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();

    // A touchpad's pinch comes as small turns of the wheel with Ctrl.
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 5 : 1);
    map.zoom(Math.exp(-Math.max(-300, Math.min(300, pixels)) / 500), pixelOf(event));
    void hover(undefined);
  }, { passive: false });
}
