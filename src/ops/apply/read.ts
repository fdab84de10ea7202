/** From a patch's bytes to the files that are to be patched, with their paths from the top. */
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { childPath, isInside } from "../../base/repo_path.ts";
import { decodeText } from "../../base/text.ts";
import { type FilePatch, parsePatch, reversePatches } from "../../format/patch/parse.ts";
import { compileGlob } from "../../format/pattern/glob.ts";
import { decodeTextFile } from "../../format/text_file.ts";
import type { OptionalRepository } from "../shared/optional_repository.ts";
import type { ApplyPatchOptions } from "./types.ts";

export function readPatch(
  { repo, context }: OptionalRepository,
  { name, content }: { name: string; content: string | Uint8Array },
  options: ApplyPatchOptions,
): { patches: FilePatch[]; skipped: string[] } {
  const { strip, recount, reverse, allowEmpty, filters = [] } = options;
  const prefix = repo?.prefix ?? "";
  enforceLimit(`the size of ${name}`, content.length, LIMITS.patch);
  const text = typeof content === "string" ? content : content.subarray(0, 4).includes(0) // UTF-16, as PowerShell writes it.
    ? decodeTextFile(content, name, context)
    : decodeText(content);
  const parsed = parsePatch(text.replace(/^\ufeff/, ""), { name, strip, recount, prefix });
  if (parsed.length === 0 && !allowEmpty) {
    throw new GitsnapError("invalid_argument", `No valid patches in ${name}`, {
      hint: text.includes("\x1b[")
        ? "It has colour codes. Make it again with --no-color."
        : "It must be a unified diff. If it may be empty, give --allow-empty.",
    });
  }

  const directory = (options.directory ?? "").replace(/^(\.(\/+|$))+/, "").replace(/\/$/, "");
  const globs = filters.map(({ pattern, exclude }) => ({ fits: compileGlob(pattern), exclude }));
  const isWanted = (path: string) =>
    isInside(path, prefix) &&
    !(globs.find(({ fits }) => fits(path)) ?? { exclude: globs.some((it) => !it.exclude) }).exclude;
  const patches: FilePatch[] = [];
  const skipped: string[] = [];
  for (const given of reverse ? reversePatches(parsed) : parsed) {
    const [oldPath, newPath] = [given.oldPath, given.newPath].map((path) =>
      path && childPath(given.isPlain ? prefix : "", childPath(directory, path))
    );
    if (isWanted(newPath ?? oldPath!)) patches.push({ ...given, oldPath, newPath });
    else skipped.push(newPath ?? oldPath!);
  }
  return { patches, skipped };
}
