import { Backstage } from "./backstage.js";

const backstage = new Backstage({
  report: (report) => postMessage({ report }),
  frame: (frame) => postMessage({ frame }, { transfer: [frame.image] }),
});

addEventListener("message", ({ data: { call, method, values } }) => {
  postMessage({ call, result: Reflect.get(backstage, method).apply(backstage, values) });
});
