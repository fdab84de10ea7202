import { compareText } from "../../base/text.ts";
import { quotePath } from "../../format/quote.ts";
import type { PublishResult } from "../../ops/publish/types.ts";
import type { SnapOptions, SnapResult } from "../../ops/snap/types.ts";

/** The changed paths, as `diff --name-status` lists them. */
export function changeLines({ added, modified, deleted }: PublishResult): string[] {
  return Object.entries({ A: added, M: modified, D: deleted })
    .flatMap(([letter, paths]) => paths.map((path) => ({ letter, path })))
    .sort((a, b) => compareText(a.path, b.path))
    .map(({ letter, path }) => `${letter}\t${quotePath(path)}`);
}

export function summaryOf(result: PublishResult, dryRun: boolean | undefined): string {
  const { changed, commit, branch, previous, backup } = result;
  if (!changed) {
    return `Nothing to publish: ${branch} ${commit ? "is up to date" : "does not exist"}`;
  }
  const summary = `to ${branch}: ${details(result)}`;
  if (dryRun) {
    return `Would publish ${summary}${backup ? `\nWould keep its history as ${backup}` : ""}`;
  }
  return `Published ${commit} ${summary}${previous ? `\nThe previous tip was ${previous}` : ""}`;
}

export function snapSummary(result: SnapResult, { dryRun, allowEmpty }: SnapOptions): string {
  const { changed, commit, branch, commits, tags = [] } = result;
  const hasCommitted = changeLines(result).length > 0;
  const verb = dryRun ? "Would push" : "Pushed";
  const tagLines = tags.map((tag) => `${verb} the tag ${tag}`);
  if (changed) {
    const count = hasCommitted && commits.length > 1 ? `; ${commits.length} commits in all` : "";
    const what = hasCommitted
      ? details(result) + count
      : allowEmpty
      ? "an empty commit"
      : "earlier commits";
    return [`${verb} ${commit ? `${commit} ` : ""}to ${branch}: ${what}`, ...tagLines].join("\n");
  }
  if (tagLines.length > 0) return tagLines.join("\n");
  return hasCommitted
    ? `Nothing to push: ${branch} has these changes already`
    : "Nothing to commit, and nothing to push";
}

function details({ added, modified, deleted, attempts }: PublishResult): string {
  const counts = `${added.length} added, ${modified.length} modified, ${deleted.length} deleted`;
  return attempts > 1 ? `${counts} (${attempts} attempts)` : counts;
}
