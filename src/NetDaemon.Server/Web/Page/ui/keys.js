export const zoomStep = 1.5;
const panStep = 80;

/** Single keys work while the map has the focus, and "/" and Escape anywhere. @param {import("./app.js").App} app */
export function followKeys(app) {
  const { map } = app;
  const anywhere = new Map([
    ["/", () => app.search.focus()],
    ["Escape", () => app.choose(undefined, false)],
  ]);
  const onMap = new Map([
    ["ArrowLeft", () => map.pan(panStep, 0)],
    ["ArrowRight", () => map.pan(-panStep, 0)],
    ["ArrowUp", () => map.pan(0, panStep)],
    ["ArrowDown", () => map.pan(0, -panStep)],
    ["+", () => map.zoom(zoomStep)],
    ["=", () => map.zoom(zoomStep)],
    ["-", () => map.zoom(1 / zoomStep)],
    ["0", () => map.moveTo(undefined)],
    ["f", () => app.preview(app.place.whatif ? "" : "1")],
    ["p", () => app.startPairing()],
    ["w", () => app.toggleWeakPoints()],
  ]);
  addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || target instanceof HTMLInputElement) return;

    const action = anywhere.get(key) ?? (target === map.canvas ? onMap.get(key) : undefined);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
