import { Backstage } from "./backstage.js";

const backstage = new Backstage((report, frame) =>
  postMessage({ report, frame }, { transfer: frame ? [frame.image] : [] }));

addEventListener("message", ({ data: { call, method, values } }) => {
  postMessage({ call, result: Reflect.get(backstage, method).apply(backstage, values) });
});
