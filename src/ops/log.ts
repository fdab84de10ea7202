import type { Repository } from "../store/repository.ts";
import { EntryReader } from "./shared/log/entries.ts";
import { logEntries } from "./shared/log/listing.ts";
import { commitTips, resolveTips } from "./shared/log/tips.ts";
import type { LogEntry, LogOptions } from "./shared/log/types.ts";

/** Lists commits as they are found, newest first. */
export async function* log(repo: Repository, options: LogOptions = {}): AsyncGenerator<LogEntry> {
  const mergeDiff = options.mergeDiff ?? (options.firstParent ? "first-parent" : "off");
  const reader = await EntryReader.open(repo, { ...options, mergeDiff });
  const tips = await commitTips(
    repo,
    await resolveTips(repo, reader.commitCache, options.revisions),
  );
  yield* logEntries(repo, reader, tips, options);
}
