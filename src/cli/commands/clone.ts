import { resolve } from "@std/path";
import { clone } from "../../ops/clone.ts";
import { directoryFor } from "../../ops/shared/directory_name.ts";
import { defineCommand } from "../command.ts";
import { PROGRESS_FLAG } from "../global_flags.ts";
import { LOGIN_FLAGS } from "../remote/login_flags.ts";
import { eventPrinter } from "../submodule/event_text.ts";
import type { Context } from "../../system/context.ts";
import { stat } from "../../system/files.ts";
import { isGranted } from "../../system/permissions.ts";

export default defineCommand({
  summary: "Copy a repository into a new directory",
  usage: ["[<options>] <url> [<directory>]"],
  description: "A clone that fails or is interrupted leaves nothing behind. " +
    "A password or token in the URL is used, but not saved in the clone's config.",
  flags: {
    branch: { short: "b", value: "name", help: "Start at this branch or tag" },
    depth: { value: "n", number: true, help: "Get only the last n commits, of a single branch" },
    "single-branch": { help: "Get only the branch to start at, now and later" },
    filter: {
      value: "filter",
      choices: ["blob:none"],
      help: "Get the content of files only when it is needed",
    },
    lfs: { help: "Download Git LFS files, now and later, even without 'gitsnap lfs install'" },
    bare: { help: "Make a repository without a worktree" },
    mirror: { help: "Make a bare copy of all refs, which fetch overwrites and push sends back" },
    "no-checkout": { short: "n", negated: false, help: "Leave the worktree empty" },
    "no-tags": { negated: false, help: "Get no tags, now or later" },
    origin: { short: "o", value: "name", help: "Call the remote this instead of origin" },
    "ref-format": {
      value: "format",
      choices: ["files", "reftable"],
      help: "Choose how refs are stored (default: init.defaultRefFormat, else files)",
    },
    "recurse-submodules": {
      aliases: ["recursive"],
      value: "pathspec",
      implied: ".",
      repeat: true,
      help: "Also clone the submodules, nested ones too",
    },
    "shallow-submodules": { help: "Get only one commit of each submodule" },
    "remote-submodules": { help: "Put each submodule at the tip of its remote branch" },
    jobs: { short: "j", value: "n", number: true, help: "Clone n submodules at once" },
    config: {
      short: "c",
      value: "key=value",
      repeat: true,
      negatable: false,
      help: "Put a setting into the new repository, and obey it from the start",
    },
    template: { value: "directory", negatable: false, help: "Copy this into the git directory" },
    "reject-shallow": { setting: "clone.rejectShallow", help: "Fail if the source is shallow" },
    local: { short: "l", help: "Read a local repository directly (always so)" },
    "no-hardlinks": { help: "Copy the objects of a local repository (always so)" },
    quiet: { short: "q", help: "Print only errors and warnings" },
    verbose: { short: "v", help: "Print the usual report (the default)" },
    ...PROGRESS_FLAG,
    ...LOGIN_FLAGS,
  },
  arity: [1, 2],
  examples: [
    ["clone https://example.com/team/app.git", "Clone into the directory app"],
    ["clone --depth 1 -b v2.0 git@example.com:team/app.git", "Get one release, without history"],
  ],
  async run({ flags, args: [url, given] }, session) {
    const { branch, depth, filter, mirror, quiet, username, password } = flags;
    const bare = flags.bare || mirror;
    const directory = given ?? directoryFor(url, bare);
    if (!quiet) session.say(`Cloning into ${bare ? "bare repository " : ""}'${directory}'...`);
    const { env } = session.context;
    const result = await clone(sourceOf(url, session.context), {
      ...session.context.options,
      env: { ...env, GIT_TEMPLATE_DIR: flags.template ?? env.GIT_TEMPLATE_DIR },
      localConfig: flags.config,
      ...{ directory, branch, depth, filter, bare, mirror, username, password },
      worktree: chosenWorktree(session.context),
      lfs: flags.lfs,
      singleBranch: flags["single-branch"],
      checkout: !flags["no-checkout"],
      tags: !flags["no-tags"],
      remote: flags.origin,
      recurseSubmodules: flags["recurse-submodules"],
      shallowSubmodules: flags["shallow-submodules"],
      remoteSubmodules: flags["remote-submodules"],
      jobs: flags.jobs,
      onSubmodule: eventPrinter(session, flags, directory),
      refFormat: flags["ref-format"],
    });
    await session.report(result, ({ branch, oid }) => {
      if (!quiet && !bare && !branch) session.say(`Note: HEAD is detached at ${oid}.`);
    });
  },
});

/** For a clone alone, a directory such as `backup-12:30` wins over the SSH address that it spells. */
function sourceOf(url: string, { cwd }: Context): string {
  if (!/^[^/]{2,}:(?!\/\/)/.test(url)) return url;
  const path = resolve(cwd, url);
  return isGranted({ name: "read", path }) && stat(path)?.isDirectory ? path : url;
}

/** Beside `GIT_DIR`, a worktree that exists is another repository's, as in that one's hooks. */
function chosenWorktree({ cwd, env: { GIT_DIR, GIT_WORK_TREE } }: Context): string | undefined {
  return GIT_DIR && GIT_WORK_TREE && stat(resolve(cwd, GIT_WORK_TREE)) ? undefined : GIT_WORK_TREE;
}
