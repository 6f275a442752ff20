import { readFileSync } from "node:fs";
import * as grpc from "@grpc/grpc-js";

export interface CredentialOptions {
  /** Goes with every call. */
  token?: string;
  /** A PEM file of the authorities to trust, in place of the system's. */
  caFile?: string;
  /** A PEM file of the client's certificate and its chain, for a daemon that asks for one. */
  certificateFile?: string;
  /** Its PEM key, unless that is in the same file. */
  keyFile?: string;
}

/** A client's token and certificates, checked and read once. */
export class Credentials {
  readonly tls: grpc.ChannelCredentials;
  readonly #token: string | undefined;

  constructor(addresses: readonly string[], { token, caFile, certificateFile, keyFile }: CredentialOptions) {
    if (token !== undefined && !/^[!-~]+$/.test(token)) {
      throw new TypeError("A token is one word of printable ASCII.");
    }
    if (keyFile && !certificateFile) {
      throw new TypeError("A key needs its certificate.");
    }
    if ((caFile ?? certificateFile) && !addresses.every((address) => address.startsWith("https://"))) {
      throw new TypeError("Certificates need https:// addresses.");
    }
    this.#token = token;
    this.tls = grpc.credentials.createSsl(
      pem(caFile, "CERTIFICATE"),
      pem(keyFile ?? certificateFile, "PRIVATE KEY"),
      pem(certificateFile, "CERTIFICATE"),
    );
  }

  metadata(): grpc.Metadata {
    const metadata = new grpc.Metadata();
    if (this.#token) {
      metadata.set("authorization", `Bearer ${this.#token}`);
    }
    return metadata;
  }
}

function pem(file: string | undefined, kind: string): Buffer | null {
  const content = file ? readFileSync(file) : null;
  if (content && !content.includes(`${kind}-----`)) {
    throw new TypeError(`${file} holds no PEM ${kind.toLowerCase()}.`);
  }
  return content;
}
