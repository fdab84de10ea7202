import { compareText } from "../../base/text.ts";
import { quotePath } from "../../format/quote.ts";
import type { PublishResult } from "../../ops/publish.ts";

/** As `diff --name-status` lists them. */
export function changeLines({ added, modified, deleted }: PublishResult): string[] {
  return Object.entries({ A: added, M: modified, D: deleted })
    .flatMap(([letter, paths]) => paths.map((path) => ({ letter, path })))
    .sort((a, b) => compareText(a.path, b.path))
    .map(({ letter, path }) => `${letter}\t${quotePath(path, true)}`);
}

export function summaryOf(result: PublishResult, dryRun: boolean | undefined): string {
  const { changed, commit, branch, added, modified, deleted, attempts } = result;
  if (!changed) return `Nothing to publish: ${branch} is up to date`;
  const counts = `${added.length} added, ${modified.length} modified, ${deleted.length} deleted`;
  if (dryRun) return `Would publish to ${branch}: ${counts}`;
  return `Published ${commit} to ${branch}: ${counts}${
    attempts > 1 ? ` (${attempts} attempts)` : ""
  }`;
}
