export { Client, type Calls, type ClientOptions } from "./client.js";
export {
  AbortedError,
  AlreadyExistsError,
  FailedPreconditionError,
  InvalidArgumentError,
  NetdError,
  NotFoundError,
  PermissionDeniedError,
  RejectionError,
  ResourceExhaustedError,
  UnauthenticatedError,
  UnavailableError,
} from "./errors.js";
export type { Mirror } from "./mirror.js";
export type { MirroredTree } from "./tree.js";
export * as v1 from "./v1.js";
export type { Writer } from "./writer.js";
