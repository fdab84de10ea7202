/** The two forms of `worktree list`. */
import { printable } from "../../base/text.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import type { ListedWorktree } from "../../ops/worktree/types.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import { withSlashes } from "../../system/paths.ts";
import type { Session } from "../session.ts";
import { displayWidth } from "../width.ts";

/** A line for each fact, and an empty one after each worktree. */
export function printPorcelain(
  session: Session,
  worktrees: readonly ListedWorktree[],
  endsWithNul = false,
): void {
  for (const { path, isBare, branch, oid, locked, prunable } of worktrees) {
    const lines = [`worktree ${withSlashes(path)}`];
    if (isBare) lines.push("bare");
    else {
      lines.push(`HEAD ${oid ?? session.repo.hash.zeroOid}`);
      lines.push(branch === undefined ? "detached" : `branch ${BRANCHES}${branch}`);
    }
    if (locked) lines.push(`locked ${endsWithNul ? locked : session.quote(locked)}`);
    else if (locked === "") lines.push("locked");
    if (prunable) lines.push(`prunable ${prunable}`);
    for (const line of [...lines, ""]) session.out.write(line + (endsWithNul ? "\0" : "\n"));
  }
}

export function printTable(
  { repo, out }: Session,
  worktrees: readonly ListedWorktree[],
  showsReasons = false,
): void {
  const ids = new ShortIds(repo);
  const rows = worktrees.map((worktree) => ({
    ...worktree,
    path: printable(withSlashes(worktree.path)),
    id: worktree.oid ? ids.shorten(worktree.oid) : "0".repeat(ids.defaultLength),
  }));
  const pathWidth = Math.max(...rows.map(({ path }) => displayWidth(path)));
  const idWidth = Math.max(...rows.map(({ id }) => id.length));
  for (const { path, id, isBare, branch, locked, prunable } of rows) {
    const head = `${id.padEnd(idWidth)} ${
      branch === undefined ? "(detached HEAD)" : `[${branch}]`
    }`;
    const notes = Object.entries({ locked, prunable }).map(([name, reason]) => {
      if (reason === undefined) return "";
      return showsReasons && reason ? `\n\t${name}: ${printable(reason)}` : ` ${name}`;
    });
    const gap = " ".repeat(pathWidth - displayWidth(path) + 2);
    out.line(path + gap + (isBare ? "(bare)" : head) + notes.join(""));
  }
}
