/**
 * Converts files as the branch's attributes ask, so that a clone shows them as unmodified. The
 * machine's own attributes and `core.autocrlf` do not count, and no filter program runs.
 */
import type { Chunks } from "../../base/bytes.ts";
import { baseName } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { hashObjectStream, type ObjectStream } from "../../format/object/object.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import type { TreeEdit } from "../../history/tree/edit.ts";
import { Config, type Settings } from "../../store/config/config.ts";
import type { Objects } from "../../store/objects/objects.ts";
import { type Conversion, Converter } from "../../worktree/convert/convert.ts";
import { Pipeline } from "../../worktree/convert/pipeline.ts";
import { branchAttributes, type ReadText } from "../shared/lfs/branch.ts";
import type { Publication } from "./attributes.ts";

/** Where the source's blobs are read. A converted blob joins `blobs`, and is made again when sent. */
interface Source {
  objects: Objects;
  blobs: Map<Oid, () => ObjectStream>;
}

/** The publication's files, each with the id of its converted blob. */
export async function convertFiles(
  settings: Settings,
  source: Source,
  { files, changes }: Publication,
  readRules: ReadText,
): Promise<TreeEdit[]> {
  const { context, config } = settings;
  const attributes = branchAttributes(settings, readRules);
  const converter = new Converter(new Config([], context), attributes);
  const changed = new Set(changes.map(({ path }) => path));
  const hasNewRules = changes.some(({ path }) => baseName(path) === ".gitattributes");
  const filters = new Set(config.subsections("filter"));
  await using pipeline = new Pipeline(settings);

  return await Array.fromAsync(files, async ([path, file]): Promise<TreeEdit> => {
    const isChanged = changed.has(path);
    if (!file || !isRegularFile(file.mode) || !(isChanged || hasNewRules)) return [path, file];
    await context.checkpoint();
    const filter = (await attributes.of(path)).get("filter");
    if (filter === "lfs") return [path, file];
    if (typeof filter === "string" && filters.delete(filter)) {
      const such = `such as '${printable(path)}'`;
      context.notice("warning", `publish does not run the filter '${filter}' on files ${such}`);
    }
    let conversion = await converter.forStoring(path);
    // Under `auto`, a file that is stored with CRLF counts as unmodified.
    if (!isChanged && conversion.text === "auto") conversion = { ...conversion, text: "no" };
    return [path, {
      ...file,
      oid: await convertBlob(pipeline, source, path, file.oid, conversion),
    }];
  });
}

async function convertBlob(
  pipeline: Pipeline,
  { objects, blobs }: Source,
  path: string,
  oid: Oid,
  conversion: Conversion,
): Promise<Oid> {
  const open = blobs.get(oid)!;
  const content = { size: open().size, read: () => open().chunks };
  if (conversion.encoding && await isUtf8(content.read())) {
    conversion = { ...conversion, encoding: undefined };
  }
  // Without a filter nothing is spooled, so the result outlives its disposal.
  using converted = await pipeline.toRepository({ path, conversion, isStored: true }, content);
  const blob = converted.open();
  // Line ends and `ident` can only make a file shorter.
  if (!conversion.encoding && blob.size === content.size) return oid;
  const convertedOid = await hashObjectStream(objects.hash, blob);
  if (!blobs.has(convertedOid)) blobs.set(convertedOid, converted.open);
  return convertedOid;
}

/** Text from `get`, or from a program, is in the form that the repository holds already. */
async function isUtf8(chunks: Chunks): Promise<boolean> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  const isValid = (chunk?: Uint8Array) => {
    try {
      return !decoder.decode(chunk, { stream: chunk !== undefined }).includes("\0");
    } catch {
      return false;
    }
  };
  for await (const chunk of chunks) if (!isValid(chunk)) return false;
  return isValid();
}
