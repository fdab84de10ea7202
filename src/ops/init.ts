import { join, resolve } from "@std/path";
import { GitsnapError, unsupported } from "../base/error.ts";
import { parseBoolean } from "../format/config/parse.ts";
import { findHash, type ObjectFormat } from "../format/hash.ts";
import { branchRef } from "../format/refs/name.ts";
import type { Config } from "../store/config/config.ts";
import { editConfigFile, loadOuterConfig, readConfigFile } from "../store/config/files.ts";
import { configuredSharing, sharingSetting } from "../store/config/shared_repository.ts";
import { atGitPath, type Location } from "../store/discovery.ts";
import { isRefFormat, type RefFormat } from "../store/refs/backend.ts";
import { Refs } from "../store/refs/refs.ts";
import { readFormat, type RepositoryFormat } from "../store/repository_format.ts";
import { Context, type ContextOptions } from "../system/context.ts";
import { probeFileSystem } from "../system/file_system_probe.ts";
import { listDirectory, lstat, makeDirectory, stat } from "../system/files.ts";
import { setSharing, share } from "../system/sharing.ts";
import { copyFile, makeSymlink, readSymlink, realPathOrThrow } from "../system/syscalls.ts";
import { refuseLoginInPath } from "./shared/login_in_path.ts";

/** Options of {@linkcode init}. */
export interface InitOptions extends ContextOptions {
  /** The first branch. By default `init.defaultBranch`, else `master`. */
  branch?: string;
  /** Make a repository without a worktree, as servers have. */
  bare?: boolean;
  /** The hash function. By default SHA-1. */
  objectFormat?: ObjectFormat;
  /** How refs are stored. By default `init.defaultRefFormat`, else `files`. */
  refFormat?: "files" | "reftable";
}

/** What {@linkcode init} did. */
export interface InitResult {
  /** The repository's git directory. */
  gitDir: string;
  /** False when the repository was already there. */
  created: boolean;
}

const DIRECTORIES = ["objects/info", "objects/pack", "hooks", "info"];

/** Creates an empty repository in `directory`. Running it again is safe. */
export function init(directory: string, options: InitOptions = {}): InitResult {
  const context = new Context(options);
  const { env } = context;
  const top = resolve(context.cwd, directory);
  const gitDir = env.GIT_DIR ? resolve(top, env.GIT_DIR) : options.bare ? top : join(top, ".git");
  const existing = stat(gitDir) && atGitPath(gitDir, top);
  if (existing) {
    existingFormat(existing, context, options);
    if (options.branch) {
      context.notice("warning", `re-init: ignored --initial-branch=${options.branch}`);
    }
    // npm gets a commit by cloning a mirror into `.git`, and giving that a worktree in this way.
    if (!options.bare && !env.GIT_DIR && stat(gitDir)?.isDirectory) makeNonBare(gitDir);
    return { gitDir: existing.gitDir, created: false };
  }

  refuseLoginInPath(top);

  const config = loadOuterConfig(context);
  const branch = branchRef(options.branch ?? config.string("init.defaultBranch") ?? "master");
  // A repository that has only lost its HEAD must stay readable.
  const location = { gitDir, commonDir: gitDir, impliedWorktree: undefined };
  const hasFormat = readConfigFile({ scope: "local", path: join(gitDir, "config") })
    .some(({ key }) => key === "core.repositoryformatversion");
  const kept = hasFormat ? existingFormat(location, context, options) : undefined;
  const format = kept?.hash.name ?? options.objectFormat ?? env.GIT_DEFAULT_HASH ??
    config.string("init.defaultObjectFormat") ?? "sha1";
  const hash = findHash(format);
  if (!hash) throw unsupported(`the object format '${format}'`, "Use sha1 or sha256.");
  const refFormat = kept?.refFormat ?? chooseRefFormat(context, config, options);
  if (stat(top)?.isDirectory === false) {
    throw new GitsnapError("already_exists", `cannot make a repository in '${top}': it is a file`);
  }
  const worktree = env.GIT_WORK_TREE && resolve(top, env.GIT_WORK_TREE);
  const bare = options.bare ?? (!worktree && !/[\\/]\.git$/.test(gitDir));
  const sharing = configuredSharing(config);
  setSharing(gitDir, sharing);
  if (stat(gitDir)) share(gitDir);

  for (const name of DIRECTORIES) makeDirectory(join(gitDir, name));
  const template = env.GIT_TEMPLATE_DIR ?? config.path("init.templateDir");
  copyTemplate(template && resolve(context.cwd, template), gitDir);
  const capabilities = probeFileSystem(gitDir);
  editConfigFile(join(gitDir, "config"), (editor) => {
    const hasExtensions = format !== "sha1" || refFormat !== "files";
    if (!kept) editor.set("core.repositoryformatversion", hasExtensions ? "1" : "0");
    editor.set("core.filemode", `${capabilities.executableBit}`).set("core.bare", `${bare}`);
    if (!bare) editor.set("core.logallrefupdates", "true");
    if (worktree && join(worktree, ".git") !== gitDir) editor.set("core.worktree", worktree);
    if (!capabilities.symlinks) editor.set("core.symlinks", "false");
    if (capabilities.ignoresCase) editor.set("core.ignorecase", "true");
    if (capabilities.ignoresUnicodeForm) editor.set("core.precomposeunicode", "true");
    if (format !== "sha1") editor.set("extensions.objectformat", format);
    if (refFormat !== "files") editor.set("extensions.refstorage", refFormat);
    if (sharing) {
      editor.set("core.sharedrepository", sharingSetting(sharing));
      editor.set("receive.denyNonFastforwards", "true");
    }
  });
  // HEAD makes it a repository, so it comes last: an interrupted init is finished by the next.
  const storage = { format: refFormat, commonDir: gitDir, hash, config: () => config };
  new Refs(gitDir, storage, context).backend.initialize(branch);
  return { gitDir: realPathOrThrow(gitDir), created: true };
}

function makeNonBare(gitDir: string): void {
  const path = join(gitDir, "config");
  const entries = readConfigFile({ scope: "local", path });
  const entryOf = (name: string) => entries.findLast(({ key }) => key === name);
  const bare = entryOf("core.bare");
  if (!bare || !parseBoolean(bare.value)) return;
  editConfigFile(path, (editor) => {
    editor.set("core.bare", "false");
    if (!entryOf("core.logallrefupdates")) editor.set("core.logallrefupdates", "true");
  });
}

/** The format of the existing repository, which the options must not contradict. */
function existingFormat(
  location: Location,
  context: Context,
  options: InitOptions,
): RepositoryFormat {
  const format = readFormat(location, context);
  const choices = [
    ["object format", format.hash.name, options.objectFormat],
    ["ref storage format", format.refFormat, options.refFormat],
  ];
  for (const [what, used, wanted = used] of choices) {
    if (wanted === used) continue;
    throw new GitsnapError("already_exists", `the repository there already uses ${used}`, {
      hint: `Its ${what} cannot change. Leave the option out, or use another directory.`,
    });
  }
  return format;
}

/** As in git, an unknown format is an error, except in config, which other versions read too. */
function chooseRefFormat(context: Context, config: Config, options: InitOptions): RefFormat {
  const chosen = options.refFormat ?? context.env.GIT_DEFAULT_REF_FORMAT;
  const name = chosen ?? config.string("init.defaultRefFormat");
  if (name !== undefined && isRefFormat(name)) return name;
  if (chosen !== undefined) {
    throw unsupported(`the ref storage format '${chosen}'`, "Use files or reftable.");
  }
  if (name !== undefined) context.notice("warning", `unknown ref storage format '${name}'`);
  return config.boolean("feature.experimental") ? "reftable" : "files";
}

/** Copies the user's template, such as their hooks, into a new repository. Nothing is replaced. */
function copyTemplate(template: string | undefined, destination: string): void {
  if (!template) return;
  for (const entry of listDirectory(template)) {
    if (entry.name.startsWith(".")) continue;
    const [from, to] = [join(template, entry.name), join(destination, entry.name)];
    if (entry.isDirectory) {
      makeDirectory(to);
      copyTemplate(from, to);
    } else if (lstat(to)) continue;
    else if (entry.isSymlink) makeSymlink(readSymlink(from), to);
    else {
      copyFile(from, to);
      share(to);
    }
  }
}
