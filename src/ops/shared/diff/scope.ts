/** Which files a diff has, by `diff.relative`, and in what order, by `diff.orderFile`. */
import { resolve } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import { compileGlob } from "../../../format/pattern/glob.ts";
import { readUserText } from "../../../system/files.ts";
import type { DiffHost } from "./host.ts";
import type { DiffSettings, FileDiff } from "./types.ts";

/** The directory that a diff keeps to, with its slash. It is empty for the whole tree. */
export function relativeDirectory(
  { config, prefix }: DiffHost,
  { relative }: Pick<DiffSettings, "relative">,
): string {
  return prefix && (relative ?? config.boolean("diff.relative")) ? `${prefix}/` : "";
}

/** Returns a function that sorts files by the first pattern that fits them or their directories. */
export function fileOrder(
  { config, context, worktree }: DiffHost,
  { orderFile }: DiffSettings,
): (files: FileDiff[]) => FileDiff[] {
  const name = orderFile ?? config.path("diff.orderFile");
  if (!name) return (files) => files;
  const text = readUserText(resolve(orderFile ? context.cwd : worktree ?? context.cwd, name));
  const patterns = text?.split(/\r?\n/).filter((line) => /^[^#]/.test(line))
    .map((line) => [compileGlob(line), compileGlob(`${line}/*`)]);
  return (files) => {
    if (files.length === 0) return files;
    if (!patterns) {
      throw new GitsnapError("not_found", `cannot read the order file '${name}'`, {
        hint: "Check the path in -O or diff.orderFile.",
      });
    }
    return files
      .map((file) => ({
        file,
        rank: patterns.findIndex((globs) => globs.some((fits) => fits(file.path))),
      }))
      .sort((a, b) => Number(a.rank < 0) - Number(b.rank < 0) || a.rank - b.rank)
      .map(({ file }) => file);
  };
}
