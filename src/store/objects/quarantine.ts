import { join } from "@std/path";
import { onInterrupt } from "../../system/cleanup.ts";
import { lstat, makeDirectory, makingDirectory, removeAll, rename } from "../../system/files.ts";
import { PATH_LIST_SEPARATOR } from "../../system/paths.ts";
import { ObjectStore } from "./object_store.ts";
import { companionPath, ownPacks } from "../pack/files.ts";
import type { Repository } from "../repository.ts";

/** Where incoming objects wait until they are accepted, so that a refusal leaves nothing behind. */
export class Quarantine implements Disposable {
  /** The new objects, on top of the repository's. */
  readonly objects: ObjectStore;
  /** The environment with which a git that a hook runs sees the quarantined objects too. */
  readonly env: Record<string, string>;
  readonly #permanent: ObjectStore;
  readonly #withdrawCleanup: () => void;

  constructor({ objects: permanent, hash, context }: Repository) {
    const unique = crypto.getRandomValues(new Uint8Array(6)).toHex();
    const directory = join(permanent.directory, `tmp_objdir-incoming-${unique}`);
    const hasSeparator = permanent.directory.includes(PATH_LIST_SEPARATOR);
    this.env = {
      GIT_QUARANTINE_PATH: directory,
      GIT_OBJECT_DIRECTORY: directory,
      GIT_ALTERNATE_OBJECT_DIRECTORIES: hasSeparator
        ? JSON.stringify(permanent.directory)
        : permanent.directory,
    };
    this.objects = new ObjectStore(directory, hash, context, [permanent.directory]);
    this.#permanent = permanent;
    this.#withdrawCleanup = onInterrupt(() => this[Symbol.dispose]());
    makeDirectory(join(directory, "pack"));
  }

  /** Moves the objects into the repository. */
  release(): void {
    const [loose, packs] = [this.objects.loose[0], ownPacks(this.objects)];
    const files = [
      ...loose.all().map((oid) => loose.path(oid)),
      ...packs.flatMap(({ path }) =>
        ["promisor", "pack", "idx"].map((end) => companionPath(path, end))
      ),
    ];
    this.objects.close();
    for (const file of files.filter(lstat)) {
      const destination = this.#permanent.directory + file.slice(this.objects.directory.length);
      makingDirectory(destination, () => rename(file, destination));
    }
    this.#permanent.rescan();
  }

  [Symbol.dispose](): void {
    this.#withdrawCleanup();
    this.objects.close();
    removeAll(this.objects.directory);
  }
}
