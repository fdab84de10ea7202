import { basename, resolve } from "@std/path";
import { GitsnapError } from "../base/error.ts";
import { enforceLimit, LARGE_BLOB, LIMITS } from "../base/limits.ts";
import { type HashAlgorithm, HASHES, type Oid } from "../format/hash.ts";
import {
  hashObject as hashData,
  hashObjectStream,
  type ObjectType,
} from "../format/object/object.ts";
import { Index } from "../store/index/index.ts";
import type { Repository } from "../store/repository.ts";
import type { Context, ContextOptions } from "../system/context.ts";
import { readChunks, stat } from "../system/files.ts";
import { pathBelow, realDirectory } from "../system/paths.ts";
import { type Rereadable, rereadable } from "../system/spool.ts";
import { readFileOrThrow } from "../system/syscalls.ts";
import {
  checkSafeCrlf,
  type Conversion,
  Converter,
  needsPipeline,
  NO_CONVERSION,
  streamToRepository,
  toRepository,
} from "../worktree/convert/convert.ts";
import { Attributes } from "../worktree/rules/attributes.ts";
import { optionalRepository, settingsOf } from "./shared/optional_repository.ts";

/** Options of {@linkcode hashObject}. */
export interface HashObjectOptions {
  /** The bytes, or the name of the file that holds them. */
  content: Uint8Array | { file: string };
  /** The kind of object. By default a blob; any other is checked to be well-formed. */
  type?: ObjectType;
  /** Also store the object, which needs a repository. */
  write?: boolean;
  /** Convert the content as for this path, or with `false` not at all. By default as for the file. */
  convertAs?: string | false;
}

/** What {@linkcode hashObject} found. */
export interface HashObjectResult {
  /** The object's id. */
  oid: Oid;
}

/** Computes an object's id. Outside a repository, pass `ContextOptions` as `source`. */
export async function hashObject(
  source: Repository | ContextOptions,
  options: HashObjectOptions,
): Promise<HashObjectResult> {
  const { content, type = "blob" } = options;
  const { repo, context } = optionalRepository(source);
  const hash = repo?.hash ?? HASHES.sha1;
  if (options.write && !repo) {
    throw new GitsnapError("not_a_repository", "an object can only be stored in a repository");
  }
  const objects = options.write ? repo?.objects : undefined;
  const path = type === "blob" && (options.convertAs ?? ("file" in content && content.file));
  const file = path
    ? await fileToConvert(repo, context, path)
    : { path: "", conversion: NO_CONVERSION };

  const input = "file" in content ? openInput(context, content.file, type) : content;
  await using stack = new AsyncDisposableStack();
  let converted;
  if (needsPipeline(file)) {
    const { Pipeline } = await import("../worktree/convert/pipeline.ts");
    const { config } = settingsOf({ repo, context });
    const pipeline = stack.use(new Pipeline({ context, config, repo, top: repo?.worktree }));
    const source = input instanceof Uint8Array ? rereadable(input) : input;
    converted = stack.use(await pipeline.toRepository({ ...file, isStored: !!objects }, source));
  } else if (input instanceof Uint8Array) converted = toRepository(input, file.conversion);
  else converted = await streamToRepository(input.read, input.size, file.conversion);
  if (repo && objects && path && converted.loses) checkSafeCrlf(repo, path, converted.loses);
  if ("open" in converted) {
    const blob = converted.open();
    return { oid: await (objects?.writeStream(blob) ?? hashObjectStream(hash, blob)) };
  }
  if (type !== "blob") await checkWellFormed(type, converted.data, hash);
  return {
    oid: await (objects?.write(type, converted.data) ?? hashData(hash, type, converted.data)),
  };
}

async function fileToConvert(
  repo: Repository | undefined,
  context: Context,
  typed: string,
): Promise<{ path: string; conversion: Conversion }> {
  const { config } = settingsOf({ repo, context });
  const absolute = resolve(realDirectory(context.cwd), typed);
  const inside = repo?.worktree && pathBelow(repo.worktree, absolute);
  const attributes = repo
    ? Attributes.inRepository(repo, new Index(), ["worktree"])
    : new Attributes({ context, config, read: () => undefined });
  const path = inside || basename(absolute);
  return { path, conversion: await new Converter(config, attributes).forStoring(path) };
}

/** The file's bytes or, for a large blob, where to stream them from. */
function openInput(
  context: Context,
  file: string,
  type: ObjectType,
): Uint8Array | Rereadable {
  const path = resolve(context.cwd, file);
  const info = stat(path);
  if (!info || info.isDirectory) {
    const problem = info ? "it is a directory" : "there is no such file";
    throw new GitsnapError("not_found", `cannot read '${file}': ${problem}`, {
      data: { path: file },
    });
  }
  if (type === "blob" && info.size > LARGE_BLOB) {
    return {
      size: info.size,
      read: () => readChunks(path),
    };
  }
  enforceLimit(`the size of '${file}'`, info.size, LIMITS.objectInMemory);
  return readFileOrThrow(path);
}

async function checkWellFormed(
  type: ObjectType,
  data: Uint8Array,
  hash: HashAlgorithm,
): Promise<void> {
  const { FSCK_MESSAGES } = await import("../format/check/findings.ts");
  const { checkObject } = await import("../format/check/object_check.ts");
  const { faults } = checkObject({ type, data }, hash);
  const error = [...faults].map((fault) => FSCK_MESSAGES[fault]).find(([severity]) =>
    severity === "error"
  );
  if (error) throw new GitsnapError("invalid_argument", `this is not a valid ${type}: ${error[1]}`);
}
