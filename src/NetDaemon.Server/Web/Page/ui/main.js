import { readAddress } from "./address.js";
import { App } from "./app.js";
import { byId } from "./dom.js";
import { followKeys } from "./keys.js";
import { followPointer } from "./pointer.js";

const app = new App();
followPointer(app, byId("tooltip"));
followKeys(app);

function followAddress() {
  const { place, camera } = readAddress(location.search);
  app.go(place, { camera });
}

// The page's links are real ones, and a plain click on one needs no reload.
addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a[href^='?']");
  if (!(link instanceof HTMLAnchorElement) || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  app.go(readAddress(link.search).place);
  void app.reveal();
});
addEventListener("popstate", followAddress);
document.addEventListener("visibilitychange", () => {
  app.update();
  if (!document.hidden) void app.directory.refresh();
});

followAddress();
void app.directory.refresh();
