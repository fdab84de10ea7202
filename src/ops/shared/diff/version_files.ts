/** Puts a file's versions on disk, for the programs that `textconv` and external diffs name. */
import { join } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import { baseName } from "../../../base/repo_path.ts";
import { decodeText, encodeText, printable } from "../../../base/text.ts";
import { isRegularFile, Mode } from "../../../format/object/tree.ts";
import { pathProblem } from "../../../format/safe_path.ts";
import type { Version } from "../../../history/diff/trees.ts";
import type { Objects } from "../../../store/objects/objects.ts";
import { onInterrupt } from "../../../system/cleanup.ts";
import { isReservedPath } from "../../../system/file_names.ts";
import { removeAll, writeAll } from "../../../system/files.ts";
import { runProgram, shellCommand } from "../../../system/program.ts";
import { makeTempDirectory, openFile } from "../../../system/syscalls.ts";
import { readSourceFile } from "../../../worktree/add/read_file.ts";
import { Converter, NO_CONVERSION } from "../../../worktree/convert/convert.ts";
import { Pipeline } from "../../../worktree/convert/pipeline.ts";
import { lstatFile } from "../../../worktree/disk.ts";
import type { Attributes } from "../../../worktree/rules/attributes.ts";
import { type DiffHost, programOptions, repositoryOf } from "./host.ts";

/** One side of a file's diff. */
export interface DiffSide extends Version {
  path: string;
  /** The content is the worktree's file, and is not stored. */
  unstaged?: boolean;
}

/** Hold it with `using`, which removes the files. */
export class VersionFiles implements Disposable {
  readonly #host: DiffHost;
  readonly #objects: Objects;
  readonly #converter: Converter;
  readonly #cleanup = new DisposableStack();

  constructor(host: DiffHost, attributes: Attributes, objects: Objects = host.objects) {
    this.#host = host;
    this.#objects = objects;
    this.#converter = new Converter(host.config, attributes);
  }

  /** A file that holds `side` as a checkout would write it. Its name is valid from the top. */
  async fileOf(side: DiffSide): Promise<string> {
    const { path } = side;
    // A program would take a name that starts with a dash for a flag.
    if (side.unstaged && isRegularFile(side.mode)) return path.replace(/^-/, "./-");
    const directory = makeTempDirectory("gitsnap-blob-");
    this.#cleanup.defer(() => removeAll(directory));
    this.#cleanup.defer(onInterrupt(() => removeAll(directory)));
    // Programs go by the name's extension. It comes from a tree, and may be anything.
    const isUsable = path.isWellFormed() && pathProblem(baseName(path)) === undefined &&
      !isReservedPath(baseName(path));
    const name = join(directory, isUsable ? baseName(path) : "blob");
    using file = openFile(name, { write: true, createNew: true, mode: 0o600 });
    for await (const chunk of this.#contentOf(side)) writeAll(file, chunk);
    return name;
  }

  /** What the `textconv` program prints for `side`. */
  async convertToText(program: string, side: DiffSide): Promise<Uint8Array> {
    const { context } = this.#host;
    const command = shellCommand(program, [await this.fileOf(side)]);
    const { exitCode, stdout, stderr } = await runProgram(
      context,
      command,
      programOptions(this.#host),
    );
    if (stderr.length > 0) context.notice("program", decodeText(stderr).trimEnd());
    if (exitCode === 0) return stdout;
    const message = `the textconv program failed on '${printable(side.path)}', with ${exitCode}`;
    throw new GitsnapError("program_failed", message, {
      hint: "Use --no-textconv to compare the file as it is.",
      data: { path: side.path },
    });
  }

  async *#contentOf({ path, mode, oid, unstaged }: DiffSide): AsyncGenerator<Uint8Array> {
    const { context, config, worktree: top } = this.#host;
    if (mode === Mode.gitlink) return yield encodeText(`Subproject commit ${oid}\n`);
    const disk = unstaged && lstatFile(`${top}/${path}`);
    if (disk) return yield readSourceFile(top!, { path, disk, conversion: NO_CONVERSION }).data;
    const conversion = isRegularFile(mode) ? await this.#converter.forWriting(path) : NO_CONVERSION;
    const file = { path, oid, conversion };
    await using pipeline = new Pipeline({ repo: repositoryOf(this.#host), context, config, top });
    await pipeline.prepare(this.#objects, [file]);
    yield* pipeline.toWorktree(this.#objects, file);
  }

  [Symbol.dispose](): void {
    this.#cleanup.dispose();
  }
}
