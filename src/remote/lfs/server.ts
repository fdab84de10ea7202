/**
 * The LFS batch API, with basic transfers:
 *
 *     POST <url>/objects/batch    which objects, and the server answers where each one goes
 *     GET or PUT <href>           one object's content
 *     POST <href>                 after an upload, if the server wants to verify it
 *
 * @module
 */
import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError, hasCode } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { type Action, type BatchObject, parseBatchResponse } from "../../format/lfs/batch.ts";
import type { Pointer } from "../../format/lfs/pointer.ts";
import type { Settings } from "../../store/config/config.ts";
import { TransportError } from "../retry.ts";
import type { HttpUrl, SshUrl } from "../url.ts";
import type { LfsLocation } from "./discovery.ts";
import { LfsHttp } from "./http.ts";
import type { LfsConnection, LfsRemote, Operation } from "./types.ts";

/** An action that is this close to its end, in milliseconds, is asked for again. */
const EXPIRY_MARGIN = 5000;

export class LfsServer implements LfsConnection {
  readonly #settings: Settings;
  readonly #url: HttpUrl | SshUrl;
  readonly #operation: Operation;
  readonly #ref: string | undefined;
  readonly #http: LfsHttp;
  /** What the server said about the objects whose transfer has not begun. */
  #answers = new Map<string, BatchObject>();
  #sshLogin: Action | undefined;

  constructor(
    settings: Settings,
    remote: LfsRemote,
    location: LfsLocation<HttpUrl | SshUrl>,
    operation: Operation,
  ) {
    this.#settings = settings;
    this.#url = location.url;
    this.#operation = operation;
    this.#ref = remote.ref;
    this.#http = new LfsHttp(settings, remote, location, operation);
  }

  async requestBatch(objects: readonly Pointer[]): Promise<void> {
    this.#answers = await this.#batch(objects);
  }

  download(object: Pointer, receive: (content: Chunks) => Promise<unknown>): Promise<void> {
    return this.#transfer(object, async ({ download, isAuthenticated }) => {
      if (!download) throw new GitsnapError("missing_object", "the server offers no download");
      using answer = await this.#http.get(download, isAuthenticated);
      await receive(answer.body);
    });
  }

  upload(object: Pointer, open: () => Chunks): Promise<void> {
    const { oid, size } = object;
    return this.#transfer(object, async ({ upload, verify, isAuthenticated }) => {
      if (upload) await this.#http.put(upload, isAuthenticated, { size, open });
      if (upload && verify) await this.#http.post(verify, { oid, size });
    });
  }

  [Symbol.dispose](): void {
    this.#http[Symbol.dispose]();
  }

  /** A batch's answer serves one attempt, so that a retry starts with fresh actions. */
  async #transfer(object: Pointer, act: (answer: BatchObject) => Promise<void>): Promise<void> {
    const earlier = this.#answers.get(object.oid);
    this.#answers.delete(object.oid);
    const isFresh = earlier && !hasExpired(earlier[this.#operation]);
    const answer = isFresh ? earlier : (await this.#batch([object])).get(object.oid);
    if (!answer || answer.error !== undefined) {
      const reason = printable(this.#http.mask(answer?.error ?? "nothing about it")).slice(0, 500);
      throw new GitsnapError("missing_object", `the server says: ${reason}`);
    }
    try {
      await act(answer);
    } catch (error) {
      if (hasCode(error, "remote_not_found")) {
        throw new GitsnapError("missing_object", error.message);
      }
      // An action can expire without having said when.
      const mayHaveExpired = isFresh && hasCode(error, "authentication_failed");
      throw mayHaveExpired ? TransportError.from(error, { transient: true }) : error;
    }
  }

  async #batch(objects: readonly Pointer[]): Promise<Map<string, BatchObject>> {
    const api = await this.#api();
    const url = new URL(api.url);
    url.pathname = url.pathname.replace(/\/?$/, "/objects/batch");
    const now = Date.now();
    const answer = await this.#http.post({ ...api, url }, {
      operation: this.#operation,
      transfers: ["basic"],
      ref: this.#ref === undefined ? undefined : { name: this.#ref },
      objects: objects.map(({ oid, size }) => ({ oid, size })),
      hash_algo: "sha256",
    });
    return parseBatchResponse(answer, now);
  }

  async #api(): Promise<Action> {
    const url = this.#url;
    if (url.kind === "http") return { url: new URL(url.base), headers: {}, expiresAt: Infinity };
    if (this.#sshLogin && !hasExpired(this.#sshLogin)) return this.#sshLogin;
    const { authenticateOverSsh } = await import("./ssh.ts");
    return this.#sshLogin = await authenticateOverSsh(this.#settings, url, this.#operation);
  }
}

function hasExpired(action: Action | undefined): boolean {
  return action !== undefined && action.expiresAt - EXPIRY_MARGIN < Date.now();
}
