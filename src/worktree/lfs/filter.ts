/**
 * `filter=lfs`, built in: whatever `filter.lfs.*` names is never run. Cleaning moves a file's
 * content into the LFS store and gives its pointer, and needs no set-up. Smudging gives the content
 * back, and downloads it only where `filter.lfs` is configured.
 *
 * @module
 */
import { type Chunks, collectBytes } from "../../base/bytes.ts";
import { hasCode, unsupported } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import {
  encodePointer,
  isDamagedPointer,
  MAX_POINTER_SIZE,
  parsePointer,
} from "../../format/lfs/pointer.ts";
import type { Config } from "../../store/config/config.ts";
import { fetchFilter, readLfsConfig, skips, smudgeSetting } from "../../store/lfs/config.ts";
import { installPrePushHook } from "../../store/lfs/hooks.ts";
import { findPointers } from "../../store/lfs/pointers.ts";
import { type LfsObject, LfsStore, pointerTo, refuseExtensions } from "../../store/lfs/store.ts";
import type { Repository } from "../../store/repository.ts";
import type { Rereadable } from "../../system/spool.ts";
import type { FileToClean, FileToSmudge, Filter, FilterHost } from "../convert/filter.ts";

export class LfsFilter implements Filter {
  readonly #host: FilterHost;
  /** The objects that are ready to be written, by path. Any other path keeps its blob as it is. */
  readonly #ready = new Map<string, LfsObject>();
  #openStore: LfsStore | undefined;

  constructor(host: FilterHost) {
    this.#host = host;
  }

  async *clean({ path, isStored }: FileToClean, content: Rereadable): AsyncGenerator<Uint8Array> {
    const { context, config, repo } = this.#host;
    const small = content.size <= MAX_POINTER_SIZE ? await collectBytes(content.read()) : undefined;
    if (small && (small.length === 0 || parsePointer(small))) return yield small;
    const extension = config.entries.find(({ key }) => /^lfs\.extension\..+\.clean$/.test(key));
    if (extension) throw unsupported(`the LFS extension ${extension.key}, for '${path}',`);
    if (isStored && small && isDamagedPointer(small)) {
      const warning =
        `'${printable(path)}' looks like a damaged LFS pointer, and is stored as the ` +
        "file's content. 'gitsnap restore --source <commit>' brings back an earlier version.";
      context.notice("warning", warning);
    }
    const chunks = small ? [small] : content.read();
    yield encodePointer(
      await (isStored && repo ? this.#store(repo).write(chunks) : pointerTo(context, chunks)),
    );
  }

  async prepare(files: readonly FileToSmudge[]): Promise<void> {
    const { repo, context } = this.#host;
    if (!repo) return;
    const onDamaged = (path: string) =>
      context.notice("warning", `the LFS pointer of '${printable(path)}' ${DAMAGED}`);
    await this.prepareObjects(repo, await findPointers(repo.objects, files, onDamaged));
  }

  /** Makes sure that the store holds a good copy of each object that is to be written. */
  async prepareObjects(repo: Repository, objects: readonly LfsObject[]): Promise<void> {
    const { lfsSource: source, context } = repo;
    const setting = source?.isRequested ? "download" : smudgeSetting(repo);
    if (objects.length === 0) return;
    // Pointers that are checked out may be pushed on, which must then look for their objects.
    if (setting !== "local") this.#store(repo).create();
    if (setting === "skip") return;
    const config = await readLfsConfig(repo, this.#host.index);
    const isWanted = source?.hasChosenPaths ? () => true : fetchFilter(config);
    const wanted = objects.filter(({ path }) => isWanted(path));
    const store = new LfsStore(repo);
    const missing = await store.missing(wanted);
    if (missing.length > 0 && source && setting === "download") {
      refuseExtensions(missing);
      await source.download(missing, config).catch((error) => skipOrThrow(repo, config, error));
    } else if (missing.length > 0) {
      const files = missing.length === 1 ? "1 file is" : `${missing.length} files are`;
      context.notice("warning", `${files} in Git LFS, and checked out as pointers. ${HOW_TO_GET}`);
    }
    const ready = wanted.filter((object) => store.has(object));
    refuseExtensions(ready);
    for (const object of ready) this.#ready.set(object.path, object);
  }

  smudge({ path }: Pick<FileToSmudge, "path">, content: Rereadable): Chunks {
    const object = this.#ready.get(path);
    return object ? new LfsStore(this.#host.repo!).read(object) : content.read();
  }

  /** A repository that holds LFS objects needs the hook, or `git push` would leave them behind. */
  #store(repo: Repository): LfsStore {
    if (!this.#openStore) installPrePushHook(repo);
    return this.#openStore ??= new LfsStore(repo);
  }
}

const DAMAGED = "is damaged or in conflict, so it is checked out in place of the file. " +
  "Take a good version with 'gitsnap restore' and --source, --ours or --theirs.";
const HOW_TO_GET =
  "Run 'gitsnap lfs pull' for the content, or 'gitsnap lfs install' to always get it.";

function skipOrThrow(repo: Repository, config: Config, error: unknown): void {
  const isSkipped = skips(repo, "DOWNLOAD_ERRORS") || config.boolean("lfs.skipDownloadErrors");
  if (!isSkipped || !hasCode(error, "missing_object", ...SERVER_FAILURES)) throw error;
  repo.context.notice("warning", `${error.message}\nPointers are checked out instead.`);
}

const SERVER_FAILURES = [
  "remote_not_found",
  "authentication_failed",
  "network",
  "protocol",
  "server_error",
] as const;
