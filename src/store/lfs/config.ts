/** The settings of Git LFS: those in Git's config, on top of the few that `.lfsconfig` may give. */
import { join } from "@std/path";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { ancestorPaths } from "../../base/repo_path.ts";
import { parseBoolean, parseConfig } from "../../format/config/parse.ts";
import type { Oid } from "../../format/hash.ts";
import { type FileMode, isRegularFile } from "../../format/object/tree.ts";
import { lastMatch, parseIgnoreFile } from "../../format/pattern/ignore_file.ts";
import { decodeTextFile } from "../../format/text_file.ts";
import { lstat, readUserText } from "../../system/files.ts";
import { Config, type ConfigEntry, type Settings } from "../config/config.ts";
import type { Index } from "../index/index.ts";
import { readIndex } from "../index/io.ts";
import type { Objects } from "../objects/objects.ts";
import type { Repository } from "../repository.ts";

export const LFS_CONFIG = ".lfsconfig";

/** Whoever can commit writes `.lfsconfig`, so git-lfs-config(5) allows it only these keys. */
const ALLOWED_KEY =
  /^(lfs\.(url|pushurl|fetchinclude|fetchexclude|allowincompletepush|skipdownloaderrors)|remote\..+\.lfsurl)$/;

/** `config`, with the allowed entries of the `.lfsconfig` in `text` beneath it. */
export function withLfsConfig({ config, context }: Settings, text = ""): Config {
  const entries = parseConfig(text, LFS_CONFIG).filter((item) => item.kind === "variable")
    .filter(({ key }) => ALLOWED_KEY.test(key))
    .map(({ key, value }): ConfigEntry => ({ key, value, scope: "local", file: LFS_CONFIG }));
  return new Config([...entries, ...config.entries], context);
}

/**
 * The repository's LFS settings. `.lfsconfig` is taken from the worktree, else the index, else HEAD.
 * A checkout passes the index that it is about to write, whose `.lfsconfig` then comes first.
 */
export async function readLfsConfig(repo: Repository, incoming?: Index): Promise<Config> {
  const { worktree, objects } = repo;
  const index = worktree === undefined ? undefined : await readIndex(repo);
  const [staged, next] = [index, incoming].map((index) => index?.get(LFS_CONFIG));
  const path = worktree && join(worktree, LFS_CONFIG);
  const isReplaced = next !== undefined && next.oid !== staged?.oid;
  if (!isReplaced && path && lstat(path)?.isFile) return withLfsConfig(repo, readUserText(path));
  const head = repo.refs.head().oid;
  const entry = next ?? staged;
  const text = entry
    ? await readBlobText(objects, entry)
    : head && await lfsConfigInTree(objects, (await objects.readCommit(head)).tree);
  return withLfsConfig(repo, text);
}

async function lfsConfigInTree(objects: Objects, tree: Oid): Promise<string | undefined> {
  const entry = (await objects.readTree(tree)).find(({ name }) => name === LFS_CONFIG);
  return entry && await readBlobText(objects, entry);
}

async function readBlobText(
  objects: Objects,
  { oid, mode }: { oid: Oid; mode: FileMode },
): Promise<string | undefined> {
  if (!isRegularFile(mode)) return undefined;
  enforceLimit(`the size of '${LFS_CONFIG}'`, (await objects.info(oid)).size, LIMITS.textFile);
  return decodeTextFile(await objects.readBlob(oid), LFS_CONFIG);
}

/** Which paths to download. Each option is a list of gitignore patterns, parted by commas. */
export interface LfsPathOptions {
  /** Download only these paths. By default `lfs.fetchInclude`; an empty string takes all. */
  include?: string;
  /** Leave these paths out. By default `lfs.fetchExclude`; an empty string leaves none out. */
  exclude?: string;
}

export function fetchFilter(config: Config, given: LfsPathOptions = {}): (path: string) => boolean {
  const include = matcher(given.include ?? config.string("lfs.fetchInclude"));
  const exclude = matcher(given.exclude ?? config.string("lfs.fetchExclude"));
  return (path) => (include?.(path) ?? true) && !exclude?.(path);
}

function matcher(list = ""): ((path: string) => boolean) | undefined {
  const lines = list.split(",").map((pattern) => pattern.trim().replace(/^\.\//, "/"));
  const patterns = parseIgnoreFile(lines.join("\n"));
  if (patterns.length === 0) return undefined;
  return (path) =>
    [...ancestorPaths(path), path].some((part) =>
      lastMatch(patterns, part, part !== path)?.isNegated === false
    );
}

/** Whether one of git-lfs's `GIT_LFS_SKIP_*` variables is on. */
export function skips({ context }: Settings, step: "SMUDGE" | "PUSH" | "DOWNLOAD_ERRORS"): boolean {
  return parseBoolean(context.env[`GIT_LFS_SKIP_${step}`] ?? "") === true;
}

/** What a checkout does about content: downloads it, skips it, or uses only what is here. */
export function smudgeSetting(settings: Settings): "download" | "skip" | "local" {
  const { config } = settings;
  const command = config.string("filter.lfs.process") || config.string("filter.lfs.smudge");
  if (skips(settings, "SMUDGE") || /\s--skip\b/.test(command ?? "")) return "skip";
  return command ? "download" : "local";
}
