import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import type { Pointer } from "../../format/lfs/pointer.ts";
import type { Settings } from "../../store/config/config.ts";
import { LfsStore } from "../../store/lfs/store.ts";
import type { Repository } from "../../store/repository.ts";
import { openLocalRemote } from "../local.ts";
import type { LocalUrl } from "../url.ts";
import type { LfsConnection } from "./types.ts";

/** The LFS objects of a repository on this machine. */
export class LocalLfs implements LfsConnection {
  readonly #repo: Repository;
  readonly #store: LfsStore;

  constructor(settings: Settings, url: LocalUrl) {
    this.#repo = openLocalRemote(settings, url);
    this.#store = new LfsStore(this.#repo);
  }

  async requestBatch(): Promise<void> {}

  async download(object: Pointer, receive: (content: Chunks) => Promise<unknown>): Promise<void> {
    if (!this.#store.has(object)) throw new GitsnapError("missing_object", "the remote lacks it");
    await receive(this.#store.read(object));
  }

  async upload(object: Pointer, open: () => Chunks): Promise<void> {
    if (!this.#store.has(object)) await this.#store.write(open());
  }

  [Symbol.dispose](): void {
    this.#repo.close();
  }
}
