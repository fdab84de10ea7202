/** The content of an `update`: what a callback makes of a file as the branch has it now. */
import { GitsnapError } from "../../base/error.ts";
import { parsePointer } from "../../format/lfs/pointer.ts";
import { isRegularFile } from "../../format/object/tree.ts";
import { decodeRulesFile } from "../../format/text_file.ts";
import type { Version } from "../../history/diff/trees.ts";
import type { LfsRemote } from "../../remote/lfs/types.ts";
import type { Settings } from "../../store/config/config.ts";
import { type Content, contentInMemory } from "./content.ts";
import type { UpdateCallback } from "./types.ts";

/** The branch that an attempt builds on. */
export interface BranchReader {
  find(path: string): Promise<Version | undefined>;
  readBlob(version: Version): Promise<Uint8Array>;
  /** Where the content of a file in Git LFS comes from. */
  lfs: { settings: Settings; remote: LfsRemote };
}

export async function updatedContent(
  branch: BranchReader,
  path: string,
  change: UpdateCallback,
): Promise<Content> {
  const old = await branch.find(path);
  if (old && !isRegularFile(old.mode)) {
    throw new GitsnapError("wrong_object_type", `cannot update '${path}': not a regular file`, {
      hint: "It is a directory, a symlink or a submodule. Use publish to replace it.",
      data: { path },
    });
  }
  const content = await change(old && await readContent(branch, path, old));
  if (content !== null && typeof content !== "string" && !(content instanceof Uint8Array)) {
    throw new GitsnapError("invalid_argument", `the callback gave no content for '${path}'`, {
      hint: "Return text or bytes, or null to remove the file.",
      data: { path },
    });
  }
  const mode = old?.mode as "100644" | "100755" | undefined;
  return contentInMemory({ [path]: content === null ? null : { content, mode } }, () => false);
}

async function readContent(branch: BranchReader, path: string, file: Version): Promise<Uint8Array> {
  const data = await branch.readBlob(file);
  const pointer = parsePointer(data);
  if (!pointer) return data;
  const { LfsFiles } = await import("../shared/lfs/files.ts");
  const { settings, remote } = branch.lfs;
  const files = await LfsFiles.among(settings, remote, [{ ...pointer, path }], {
    directory: "",
    async read(path) {
      const file = await branch.find(path);
      return file && isRegularFile(file.mode)
        ? decodeRulesFile(await branch.readBlob(file), path)
        : undefined;
    },
  });
  return (await files.read()).get(path) ?? data;
}
