/** How to undo a publish that deleted files or replaced history by mistake. */
import type { Oid } from "../../format/hash.ts";
import { quoteForShell } from "../../format/quote.ts";
import { BRANCHES } from "../../format/refs/name.ts";
import type { PublishResult } from "./types.ts";

const ADVICE = "To get back its previous tip";

/** Whether a warning is that of `recoveryAdvice`, which an ordinary deployment also gets. */
export function isRecoveryAdvice(warning: string): boolean {
  return warning.includes(`\n${ADVICE}, `);
}

/** The branch that keeps `tip` when `branch` is squashed. Both are full names. */
export function backupRef(branch: string, tip: Oid): string {
  return `${branch}-before-squash-${tip.slice(0, 12)}`;
}

/**
 * The commands that restore the previous tip, or `undefined` when nothing was lost. `remote` is a
 * name, or a URL without a login.
 */
export function recoveryAdvice(
  { branch, commit, previous, deleted, backup }: PublishResult,
  remote: string,
  hasReplacedHistory: boolean,
): string | undefined {
  if (!previous || (!hasReplacedHistory && deleted.length === 0)) return undefined;
  const loss = backup
    ? `no --branch was named, so the history that was squashed is kept as the branch '${backup}'`
    : hasReplacedHistory
    ? `the history of '${branch}' was replaced, and the server may soon prune it`
    : `${deleted.length} ${
      deleted.length === 1 ? "file was" : "files were"
    } deleted from '${branch}'`;
  const ref = BRANCHES + branch;
  const source = backup ? BRANCHES + backup : hasReplacedHistory ? previous : ref;
  const run = (...words: string[]) =>
    `\n  gitsnap ${
      words.map((word) => /^[\w@%+=:,./-]+$/.test(word) ? word : quoteForShell(word)).join(" ")
    }`;
  return `${loss}.\n${ADVICE}, ${previous}, run in any repository:` +
    run("fetch", remote, source) +
    run("push", `--force-with-lease=${ref}:${commit}`, remote, `${previous}:${ref}`);
}
