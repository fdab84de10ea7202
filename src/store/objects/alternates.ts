import { join, resolve } from "@std/path";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { unquotePath } from "../../format/quote.ts";
import type { Context } from "../../system/context.ts";
import { readText } from "../../system/files.ts";
import { realPath } from "../../system/paths.ts";
import { IS_WINDOWS } from "../../system/platform.ts";

const LIST_ITEM = IS_WINDOWS ? /"(?:[^"\\]|\\.)*"|[^;]+/g : /"(?:[^"\\]|\\.)*"|[^:]+/g;

/** A repository's own object directory, followed by its alternates. */
export function objectDirectories(
  own: string,
  alternates: readonly string[],
  context: Context,
): string[] {
  // Directories are compared by real path: one that passed for its own alternate would have its
  // objects pruned.
  const found = new Map<string, string>();

  function visit(directory: string, depth: number): void {
    const real = realPath(directory) ?? directory;
    if (found.has(real)) return;
    enforceLimit("the depth of alternate object stores", depth, LIMITS.alternateDepth);
    found.set(real, directory);
    for (const line of readText(join(directory, "info/alternates"))?.split(/\r?\n/) ?? []) {
      if (line !== "" && !line.startsWith("#")) visit(resolve(real, unquoted(line)), depth + 1);
    }
  }

  visit(own, 0);
  for (const directory of alternates) visit(directory, 0);
  for (const item of context.env.GIT_ALTERNATE_OBJECT_DIRECTORIES?.match(LIST_ITEM) ?? []) {
    visit(resolve(context.cwd, unquoted(item)), 1);
  }
  return [...found.values()];
}

function unquoted(text: string): string {
  return unquotePath(text)?.path ?? text;
}
