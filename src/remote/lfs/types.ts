import type { Chunks } from "../../base/bytes.ts";
import type { Pointer } from "../../format/lfs/pointer.ts";
import type { Config } from "../../store/config/config.ts";
import type { ConnectOptions } from "../transport.ts";

export type Operation = "download" | "upload";

/** The Git remote whose LFS objects are meant, and the login that the user gave for it. */
export interface LfsRemote extends ConnectOptions {
  url: string;
  /** The ref that the objects belong to, by which a server may decide on access. */
  ref?: string;
}

/** A remote, with the settings that say where its LFS server is: see `readLfsConfig`. */
export interface ConfiguredRemote extends LfsRemote {
  config: Config;
}

/** Where a remote's LFS objects are. A failure of one object alone has the code `missing_object`. */
export interface LfsConnection extends Disposable {
  /** Says which objects come next, so that a server is asked about all of them at once. */
  requestBatch(objects: readonly Pointer[]): Promise<void>;
  download(object: Pointer, receive: (content: Chunks) => Promise<unknown>): Promise<void>;
  /** Calls `open` only if the remote lacks the object. */
  upload(object: Pointer, open: () => Chunks): Promise<void>;
}
