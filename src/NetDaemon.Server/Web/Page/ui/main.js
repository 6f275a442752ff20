import { readAddress } from "./address.js";
import { App } from "./app.js";
import { byId } from "./dom.js";
import { followKeys } from "./keys.js";
import { followPointer } from "./pointer.js";

const app = new App();
followPointer(app, byId("tooltip"));
followKeys(app);

function followAddress() {
  const { place, view } = readAddress(location.search);
  app.go(place, view);
}

// The page's links are real ones, and a plain click on one needs no reload. The buttons that turn a list say where to.
addEventListener("click", (event) => {
  const control = event.target instanceof Element && event.target.closest("a[href^='?'], button[data-list]");
  if (control instanceof HTMLButtonElement) {
    const { list = "", from } = control.dataset;
    app.turn(list, from === undefined ? undefined : Number(from));
  } else if (control instanceof HTMLAnchorElement && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
    event.preventDefault();
    app.go(readAddress(control.search).place);
    app.reveal();
  }
});
addEventListener("popstate", followAddress);
document.addEventListener("visibilitychange", () => {
  app.update();
  if (!document.hidden) void app.directory.refresh();
});

followAddress();
void app.directory.refresh();
