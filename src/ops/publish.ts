/**
 * `publish` commits files to a remote branch without a clone. The files come from disk (files.ts)
 * or memory (content.ts), less those of exclude.ts, and go to the path that destination.ts reads
 * from `--to`. options.ts and globs.ts check what was asked.
 *
 * Each attempt (attempt.ts) finds the branch (target.ts), compares the files (source_blobs.ts) with
 * it (compare.ts, max_delete.ts), builds the commit in memory (objects.ts) and pushes it (send.ts).
 * Where the branch has attributes (attributes.ts), files are first converted (conversions.ts) or
 * put into LFS (lfs.ts). recovery.ts tells how to undo a mistake. `update` is a publish whose one
 * file is made anew in each attempt (update.ts).
 *
 * @module
 */
import { GitsnapError } from "../base/error.ts";
import { checkSafePath } from "../format/safe_path.ts";
import { retryLostRaces } from "../remote/push/races.ts";
import { displayUrl } from "../remote/url.ts";
import { loadOuterConfig } from "../store/config/files.ts";
import { resolveRemote } from "../store/config/remotes.ts";
import { Context } from "../system/context.ts";
import { IS_WINDOWS } from "../system/platform.ts";
import { Publisher, type PublishRequest } from "./publish/attempt.ts";
import { type Content, contentInMemory, type MemoryFile } from "./publish/content.ts";
import { Exclusions } from "./publish/exclude.ts";
import { contentOnDisk } from "./publish/files.ts";
import { pathFilter } from "./publish/globs.ts";
import { parseOptions } from "./publish/options.ts";
import { recoveryAdvice } from "./publish/recovery.ts";
import type {
  PublishOptions,
  PublishResult,
  UpdateCallback,
  UpdateOptions,
} from "./publish/types.ts";
import { updatedContent } from "./publish/update.ts";
import { Inspection } from "./shared/push/inspection.ts";
import { onlyPushUrl } from "./shared/push/remote.ts";
import { parseRemotePath } from "./shared/remote_path.ts";

export type { PublishResult } from "./publish/types.ts";

/**
 * Commits files to a branch of the remote at `url`, without a clone. `source` is the path of a
 * directory or file, or else the files themselves by path, which takes only network permission.
 * There, `null` removes a file or directory. With `remove`, the source may be `{}`.
 * If the branch moves meanwhile, the commit is built again on top, so no one's work is lost.
 */
export async function publish(
  source: string | Readonly<Record<string, MemoryFile | null>>,
  url: string,
  options: PublishOptions = {},
): Promise<PublishResult> {
  return await publishOrUpdate(source, url, options);
}

/**
 * Reads the file at `path` of a remote branch, and publishes what `change` makes of it. After a
 * lost race `change` is called again with the winner's version, so it should have no other effect.
 */
export async function update(
  url: string,
  path: string,
  change: UpdateCallback,
  options: UpdateOptions = {},
): Promise<PublishResult> {
  const { path: file, isDirectory } = parseRemotePath(path);
  if (isDirectory) {
    throw new GitsnapError("invalid_argument", `'${path}' is not the path of a file`);
  }
  return await publishOrUpdate(
    {},
    url,
    { ...options, to: undefined, message: options.message ?? `Update ${file}` },
    (branch) => updatedContent(branch, file, change),
  );
}

async function publishOrUpdate(
  source: Parameters<typeof publish>[0],
  url: string,
  options: PublishOptions,
  update?: PublishRequest["update"],
): Promise<PublishResult> {
  const { dryRun, username, password, repository } = options;
  const context = new Context({ ...repository?.context.options, ...options });
  const config = repository?.config ?? loadOuterConfig(context);
  const settings = { context, config };
  const hasSource = typeof source === "string" ||
    Object.values(source).some((file) => file !== null);
  const removals = [...options.remove ?? [], ...hasSource ? [] : Object.keys(source)];
  const onlyRemoves = !hasSource && removals.length > 0;
  const others = removals.length > 1 ? ` and ${removals.length - 1} more` : "";
  const parsed = parseOptions(options, onlyRemoves ? `Remove ${removals[0]}${others}` : undefined);
  const { destination } = parsed;
  const remote = resolveRemote(config, url);
  const pushUrl = onlyPushUrl(remote);

  const exclusions = new Exclusions(options.exclude);
  const { isExcluded } = exclusions;
  const content = typeof source === "string"
    ? await contentOnDisk(settings, source, isExcluded, options.dereference)
    : contentInMemory(source, isExcluded);
  checkContent(content, options);
  if (content.files.length === 0 && !onlyRemoves && !update) {
    context.notice("warning", "the source has no files");
  }
  if (options.delete) warnOfWideDelete(context, options);
  const inspection = new Inspection(context, options);
  exclusions.warnOfUnmatched(inspection);
  using publisher = new Publisher(settings, {
    ...parsed,
    options,
    content,
    update,
    inspection,
    url: pushUrl,
    connection: { username, password, remote: remote.name },
    rules: {
      to: destination.path,
      deletes: options.delete ?? false,
      isKept: pathFilter(options.keep, destination.path),
      hasSymlinks: typeof source !== "string" || !IS_WINDOWS,
      trustsModes: typeof source !== "string" || (config.boolean("core.fileMode") ?? !IS_WINDOWS),
    },
  });
  const result = await retryLostRaces(settings, async (attempts, settings) => {
    const outcome = await publisher.attempt(settings);
    return typeof outcome === "symbol" ? outcome : { ...outcome, attempts };
  });
  const advice = dryRun
    ? undefined
    : recoveryAdvice(result, remote.name ?? displayUrl(url), publisher.hasReplacedHistory);
  if (advice) context.notice("warning", advice);
  return { ...result, ...inspection.result };
}

/**
 * Warns where a forgotten option, or an unset variable, makes `delete` cover more than was meant.
 */
function warnOfWideDelete(context: Context, { branch, to }: PublishOptions): void {
  if (branch === undefined) {
    context.notice(
      "warning",
      "no --branch is named, so --delete applies to the remote's default branch",
    );
  }
  if (to !== undefined && /^\/*$/.test(to)) {
    context.notice("warning", "--to is empty, so --delete applies to the whole branch");
  }
}

function checkContent({ files, removed = [] }: Content, options: PublishOptions): void {
  for (const path of removed) checkSafePath(path);
  for (const { path, mode } of files) checkSafePath(path, mode);
  if (files.length > 0 || !options.delete) return;
  throw new GitsnapError("invalid_argument", "refusing to use --delete with an empty source", {
    hint: options.remove?.length
      ? "It would remove everything. --remove needs no --delete."
      : "It would remove everything. Check that the build wrote files, and what is excluded.",
  });
}
