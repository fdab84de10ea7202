/** Runs all the steps of a conversion in git's order, on the main thread. */
import { collectBytes } from "../../base/bytes.ts";
import { type GitsnapError, hasCode } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { collapseIdents, expandIdents } from "../../format/ident.ts";
import type { ObjectStream } from "../../format/object/object.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { type Rereadable, rereadable, Spool } from "../../system/spool.ts";
import {
  type Conversion,
  type LostLineEnd,
  streamToRepository,
  streamToWorktree,
  toWorktree,
} from "./convert.ts";
import type { FileToClean, FileToSmudge, Filter, FilterHost } from "./filter.ts";

/** A file as the blob that it becomes. Hold it with `using`. */
export interface CleanedFile extends Disposable {
  open(): ObjectStream;
  loses?: LostLineEnd;
}

/** The most bytes of a file with `ident` or an encoding. A string cannot be much longer. */
const CONVERTED_IN_MEMORY = 256 * 1024 * 1024;

type Converted<File> = File & { conversion: Conversion };

/** Hold it with `await using`, for one batch of files: it keeps their filters open. */
export class Pipeline implements AsyncDisposable {
  readonly #host: FilterHost;
  readonly #filters = new Map<string, Filter>();
  readonly #spool: Spool;
  readonly #smudged = new Map<FileToSmudge, Rereadable>();

  constructor(host: FilterHost) {
    this.#host = host;
    this.#spool = this.#newSpool();
  }

  /** The filter, the encoding, line ends, then `ident`. */
  async toRepository(file: Converted<FileToClean>, content: Rereadable): Promise<CleanedFile> {
    const { path, conversion, conversion: { encoding } } = file;
    using stack = new DisposableStack();
    if (conversion.filter) {
      const filter = await this.#filter(conversion.filter);
      const spool = stack.use(this.#newSpool());
      content = await spool.add(filter.clean(file, content))
        .catch((error) => this.#warnOrThrow(filter, error)) ?? content;
    }
    if (encoding) {
      const { toUtf8 } = await import("./reencode.ts");
      content = await convertWhole(path, content, (it) => toUtf8(this.#host, file, encoding, it));
    }
    let { open, loses } = await streamToRepository(content.read, content.size, conversion);
    if (conversion.ident) {
      const { size, chunks } = open();
      const collapsed = await convertWhole(path, { size, read: () => chunks }, collapseIdents);
      open = () => ({ type: "blob", size: collapsed.size, chunks: collapsed.read() });
    }
    const kept = stack.move();
    return { open, loses, [Symbol.dispose]: () => kept.dispose() };
  }

  /** As `toRepository`, for a blob that is needed whole. */
  async toBlob(file: Converted<FileToClean>, content: Rereadable): Promise<Uint8Array> {
    using cleaned = await this.toRepository(file, content);
    const { size, chunks } = cleaned.open();
    enforceLimit(`the size of '${file.path}'`, size, LIMITS.objectInMemory);
    return await collectBytes(chunks);
  }

  /** Does all of `toWorktree` that can fail, so that a checkout stops before its first change. */
  async prepare(objects: Objects, files: readonly Converted<FileToSmudge>[]): Promise<void> {
    for (const [name, group] of Map.groupBy(files, ({ conversion }) => conversion.filter)) {
      const filter = name === undefined ? undefined : await this.#filter(name);
      if (filter?.prepare) await filter.prepare(group);
      else {
        for (const file of group) {
          // An optional filter may be a script that this checkout brings, so it is tried again then.
          const content = await this.#smudge(objects, file).catch((error) => {
            if (!isTolerated(filter, error)) throw error;
          });
          if (content) this.#smudged.set(file, content);
        }
      }
    }
  }

  /** `ident`, line ends, the encoding, then the filter. */
  async *toWorktree(objects: Objects, file: Converted<FileToSmudge>): AsyncGenerator<Uint8Array> {
    const name = file.conversion.filter;
    const filter = name === undefined ? undefined : await this.#filter(name);
    if (filter?.prepare) {
      using spool = this.#newSpool();
      yield* filter.smudge(file, await this.#beforeFilter(objects, file, spool));
      return;
    }
    const content = this.#smudged.get(file) ??
      await this.#smudge(objects, file).catch((error) => {
        this.#warnOrThrow(filter, error);
        return this.#beforeFilter(objects, file, this.#spool);
      });
    yield* content.read();
  }

  async #smudge(objects: Objects, file: Converted<FileToSmudge>): Promise<Rereadable> {
    await this.#host.context.checkpoint();
    const name = file.conversion.filter;
    if (name === undefined) return await this.#beforeFilter(objects, file, this.#spool);
    using spool = this.#newSpool();
    const content = await this.#beforeFilter(objects, file, spool);
    return await this.#spool.add((await this.#filter(name)).smudge(file, content));
  }

  async #beforeFilter(
    objects: Objects,
    { path, oid, conversion }: Converted<FileToSmudge>,
    spool: Spool,
  ): Promise<Rereadable> {
    const { ident, encoding } = conversion;
    const read = async () => (await objects.stream(oid)).chunks;
    if (!ident && !encoding) return await spool.add(streamToWorktree(read, conversion));
    const { size, chunks } = await objects.stream(oid);
    const reencode = encoding && await import("./reencode.ts");
    const converted = await convertWhole(path, { size, read: () => chunks }, (blob) => {
      const data = toWorktree(ident ? expandIdents(blob, oid) : blob, conversion);
      return reencode ? reencode.fromUtf8(this.#host, path, encoding, data) : data;
    });
    return await spool.add(converted.read());
  }

  #warnOrThrow(filter: Filter | undefined, error: unknown): void {
    if (!isTolerated(filter, error)) throw error;
    this.#host.context.notice("warning", `${error.message}; the content is left unfiltered`);
  }

  async #filter(name: string): Promise<Filter> {
    let filter = this.#filters.get(name);
    if (!filter) this.#filters.set(name, filter = await openFilter(this.#host, name));
    return filter;
  }

  #newSpool(): Spool {
    return new Spool(this.#host.context, this.#host.repo?.objects.directory);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    using _spool = this.#spool;
    for (const filter of this.#filters.values()) await filter.close?.();
  }
}

async function openFilter(host: FilterHost, name: string): Promise<Filter> {
  if (name === "lfs") return new (await import("../lfs/filter.ts")).LfsFilter(host);
  return (await import("./program_filter.ts")).openProgramFilter(host, name);
}

function isTolerated(filter: Filter | undefined, error: unknown): error is GitsnapError {
  return filter?.isOptional === true && hasCode(error, "program_failed");
}

/** Applies a step that needs the whole content. */
async function convertWhole(
  path: string,
  { size, read }: Rereadable,
  convert: (data: Uint8Array) => Uint8Array,
): Promise<Rereadable> {
  enforceLimit(`the size of '${path}', which is converted in memory,`, size, CONVERTED_IN_MEMORY);
  return rereadable(convert(await collectBytes(read())));
}
