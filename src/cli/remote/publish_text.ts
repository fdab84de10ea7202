import { compareText } from "../../base/text.ts";
import { quotePath } from "../../format/quote.ts";
import type { PublishResult } from "../../ops/publish/types.ts";

/** As `diff --name-status` lists them. */
export function changeLines({ added, modified, deleted }: PublishResult): string[] {
  return Object.entries({ A: added, M: modified, D: deleted })
    .flatMap(([letter, paths]) => paths.map((path) => ({ letter, path })))
    .sort((a, b) => compareText(a.path, b.path))
    .map(({ letter, path }) => `${letter}\t${quotePath(path)}`);
}

export function summaryOf(result: PublishResult, dryRun: boolean | undefined): string {
  const { changed, commit, branch } = result;
  if (!changed) return `Nothing to publish: ${branch} is up to date`;
  return `${dryRun ? "Would publish" : `Published ${commit}`} to ${branch}: ${details(result)}`;
}

export function snapSummary(result: PublishResult): string {
  const { changed, commit, branch } = result;
  const hasCommitted = changeLines(result).length > 0;
  if (changed) {
    return `Pushed ${commit} to ${branch}: ${hasCommitted ? details(result) : "earlier commits"}`;
  }
  return hasCommitted
    ? `Nothing to push: ${branch} has these changes already`
    : "Nothing to commit, and nothing to push";
}

function details({ added, modified, deleted, attempts }: PublishResult): string {
  const counts = `${added.length} added, ${modified.length} modified, ${deleted.length} deleted`;
  return attempts > 1 ? `${counts} (${attempts} attempts)` : counts;
}
