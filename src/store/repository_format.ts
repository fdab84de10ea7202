/** A repository's format version, extensions and layout, which only its own config can set. */
import { join } from "@std/path";
import { unsupported } from "../base/error.ts";
import { findHash, type HashAlgorithm } from "../format/hash.ts";
import type { Context } from "../system/context.ts";
import type { Sharing } from "../system/sharing.ts";
import { Config } from "./config/config.ts";
import { type ConfigFile, readConfigFile } from "./config/files.ts";
import type { Location } from "./discovery.ts";
import { isRefFormat, type RefFormat } from "./refs/backend.ts";
import { configuredSharing } from "./config/shared_repository.ts";

export interface RepositoryFormat {
  hash: HashAlgorithm;
  refFormat: RefFormat;
  /** The repository's own config files. */
  configFiles: ConfigFile[];
  isBare: boolean;
  /** `core.worktree`. */
  worktree: string | undefined;
  /** `core.sharedRepository`, as far as the repository's own file tells. */
  sharing: Sharing | undefined;
}

const UNDERSTOOD_EXTENSIONS = [
  "noop",
  "noop-v1",
  "objectformat",
  "partialclone",
  "preciousobjects",
  "refstorage",
  "relativeworktrees",
  "worktreeconfig",
];

/** Fails with `unsupported` for a version, extension, hash or ref storage that gitsnap lacks. */
export function readFormat({ gitDir, commonDir }: Location, context: Context): RepositoryFormat {
  const configFiles: ConfigFile[] = [{ scope: "local", path: join(commonDir, "config") }];
  const local = new Config(readConfigFile(configFiles[0]), context);

  const version = local.integer("core.repositoryFormatVersion") ?? 0;
  if (version > 1) throw unsupported(`repository format version ${version}`);
  // Version 0 predates extensions, so git gives unknown ones no meaning there.
  for (const { key } of version === 0 ? [] : local.entries) {
    const extension = /^extensions\.(.*)/s.exec(key)?.[1];
    if (extension !== undefined && !UNDERSTOOD_EXTENSIONS.includes(extension)) {
      throw unsupported(`the repository extension '${extension}'`);
    }
  }
  const refFormat = local.string("extensions.refStorage") ?? "files";
  if (!isRefFormat(refFormat)) throw unsupported(`the ref storage format '${refFormat}'`);
  const backend = context.env.GIT_REFERENCE_BACKEND;
  if (backend && backend !== refFormat) {
    throw unsupported("GIT_REFERENCE_BACKEND", "Unset it, or use git.");
  }
  const hashName = local.string("extensions.objectFormat") ?? "sha1";
  const hash = findHash(hashName);
  if (!hash) throw unsupported(`the object format '${hashName}'`);

  // `config` describes the main worktree; a linked one takes its layout from `config.worktree`.
  let layout = gitDir === commonDir ? local.entries : [];
  if (local.boolean("extensions.worktreeConfig")) {
    configFiles.push({ scope: "worktree", path: join(gitDir, "config.worktree") });
    layout = [...local.entries, ...readConfigFile(configFiles[1])];
  }
  const settings = new Config(layout, context);
  const isBare = settings.boolean("core.bare") ?? false;
  const worktree = settings.string("core.worktree");
  return { hash, refFormat, configFiles, isBare, worktree, sharing: configuredSharing(local) };
}
