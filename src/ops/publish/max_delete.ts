/** `--max-delete`, which keeps a failed build from emptying a site. */
import { GitsnapError } from "../../base/error.ts";
import { counted } from "../../base/plural.ts";
import { childPath, isInside } from "../../base/repo_path.ts";
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { Mode } from "../../format/object/tree.ts";
import { findInTree } from "../../history/tree/files.ts";
import { TreeReader } from "../../history/tree/reader.ts";
import type { Objects } from "../../store/objects/objects.ts";
import type { CompareRules } from "./compare.ts";

export interface DeleteLimit {
  most: number;
  isPercent: boolean;
}

export function parseDeleteLimit(given: number | string): DeleteLimit {
  const text = String(given).trim();
  const [most, isPercent] = [parseFloat(text), text.endsWith("%")];
  if (/^(\d+|\d+(\.\d+)?%)$/.test(text) && (!isPercent || most <= 100)) return { most, isPercent };
  throw new GitsnapError("invalid_argument", `invalid --max-delete '${printable(text)}'`, {
    hint: "Give a number of files, such as 20, or a share from 0% to 100%.",
  });
}

/**
 * Refuses to delete more of `tree` than the limit. A share is of the files below `to`, or of all
 * where something outside it is deleted. Kept files do not count: many would hide any loss.
 */
export async function enforceDeleteLimit(
  objects: Objects,
  tree: Oid,
  deleted: readonly string[],
  { to, isKept }: Pick<CompareRules, "to" | "isKept">,
  { most, isPercent }: DeleteLimit,
): Promise<void> {
  const count = deleted.length;
  if (count === 0 || (!isPercent && count <= most)) return;
  let amount = counted(count, "file");
  if (isPercent && most > 0) {
    const scope = deleted.every((path) => path !== to && isInside(path, to)) ? to : "";
    const { oid } = (await findInTree(objects, tree, scope))!;
    const enough = count * 100 / most;
    const total = await countFiles(objects, { path: scope, oid }, isKept, enough);
    if (total >= enough) return;
    amount += ` of ${total}`;
  }
  const limit = `${most}${isPercent ? "%" : ""}`;
  const message = `refusing to delete ${amount}: --max-delete is ${limit}`;
  throw new GitsnapError("limit_exceeded", message, {
    hint: "Nothing was changed. Check that the build is complete, or raise --max-delete.\n" +
      "--dry-run without it lists the files.",
    data: { limit: most, deleted },
  });
}

/** Counts a level at a time, and fetches no deeper once there are `enough`. */
async function countFiles(
  objects: Objects,
  top: { path: string; oid: Oid },
  isKept: CompareRules["isKept"],
  enough: number,
): Promise<number> {
  const reader = new TreeReader(objects);
  let total = 0;
  let level = [top];
  for (let depth = 0; level.length > 0 && total < enough; depth++) {
    await objects.prefetch(level.map(({ oid }) => oid));
    const next: typeof level = [];
    for (const directory of level) {
      const [entries] = await reader.read(directory.path, depth, directory.oid);
      for (const { name, mode, oid } of entries) {
        const path = childPath(directory.path, name);
        if (isKept(path, mode === Mode.tree)) continue;
        if (mode === Mode.tree) next.push({ path, oid });
        else total++;
      }
    }
    level = next;
  }
  return total;
}
