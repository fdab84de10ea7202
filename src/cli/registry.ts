/**
 * The list of commands. Each is one file in commands/, which declares it with `defineCommand`
 * (command.ts), turns its flags into the options of an operation in ops/, and prints the result.
 *
 * @module
 */
import type { Command, NamedCommand } from "./command.ts";

type Loader = () => Promise<{ default: Command }>;

/** Every command, grouped as help shows them. Each loads only when it runs, for a quick start. */
const COMMAND_GROUPS: Readonly<Record<string, Readonly<Record<string, Loader>>>> = {
  "Start a repository": {
    "init": () => import("./commands/init.ts"),
    "clone": () => import("./commands/clone.ts"),
  },
  "Record and send a snapshot": {
    "add": () => import("./commands/add.ts"),
    "commit": () => import("./commands/commit.ts"),
    "push": () => import("./commands/push.ts"),
    "snap": () => import("./commands/snap.ts"),
    "publish": () => import("./commands/publish.ts"),
    "get": () => import("./commands/get.ts"),
  },
  "Look at changes and history": {
    "status": () => import("./commands/status.ts"),
    "diff": () => import("./commands/diff.ts"),
    "log": () => import("./commands/log.ts"),
    "show": () => import("./commands/show.ts"),
    "blame": () => import("./commands/blame.ts"),
    "grep": () => import("./commands/grep.ts"),
    "shortlog": () => import("./commands/shortlog.ts"),
    "describe": () => import("./commands/describe.ts"),
    "reflog": () => import("./commands/reflog.ts"),
  },
  "Change files and branches": {
    "rm": () => import("./commands/rm.ts"),
    "mv": () => import("./commands/mv.ts"),
    "clean": () => import("./commands/clean.ts"),
    "restore": () => import("./commands/restore.ts"),
    "reset": () => import("./commands/reset.ts"),
    "switch": () => import("./commands/switch.ts"),
    "checkout": () => import("./commands/checkout.ts"),
    "branch": () => import("./commands/branch.ts"),
    "tag": () => import("./commands/tag.ts"),
    "stash": () => import("./commands/stash.ts"),
    "worktree": () => import("./commands/worktree.ts"),
    "apply": () => import("./commands/apply.ts"),
  },
  "Work with others": {
    "fetch": () => import("./commands/fetch.ts"),
    "pull": () => import("./commands/pull.ts"),
    "merge": () => import("./commands/merge.ts"),
    "rebase": () => import("./commands/rebase.ts"),
    "cherry-pick": () => import("./commands/cherry_pick.ts"),
    "revert": () => import("./commands/revert.ts"),
    "remote": () => import("./commands/remote.ts"),
    "submodule": () => import("./commands/submodule.ts"),
    "ls-remote": () => import("./commands/ls_remote.ts"),
  },
  "Set up and maintain": {
    "config": () => import("./commands/config.ts"),
    "lfs": () => import("./commands/lfs.ts"),
    "gc": () => import("./commands/gc.ts"),
    "fsck": () => import("./commands/fsck.ts"),
    "completion": () => import("./commands/completion.ts"),
  },
  "Look inside": {
    "cat-file": () => import("./commands/cat_file.ts"),
    "hash-object": () => import("./commands/hash_object.ts"),
    "ls-files": () => import("./commands/ls_files.ts"),
    "ls-tree": () => import("./commands/ls_tree.ts"),
    "show-ref": () => import("./commands/show_ref.ts"),
    "check-ignore": () => import("./commands/check_ignore.ts"),
    "rev-list": () => import("./commands/rev_list.ts"),
    "rev-parse": () => import("./commands/rev_parse.ts"),
    "merge-base": () => import("./commands/merge_base.ts"),
    "for-each-ref": () => import("./commands/for_each_ref.ts"),
    "name-rev": () => import("./commands/name_rev.ts"),
    "count-objects": () => import("./commands/count_objects.ts"),
    "symbolic-ref": () => import("./commands/symbolic_ref.ts"),
    "update-ref": () => import("./commands/update_ref.ts"),
    "update-index": () => import("./commands/update_index.ts"),
    "write-tree": () => import("./commands/write_tree.ts"),
    "commit-tree": () => import("./commands/commit_tree.ts"),
    "diff-files": () => import("./commands/diff_files.ts"),
    "diff-index": () => import("./commands/diff_index.ts"),
    "diff-tree": () => import("./commands/diff_tree.ts"),
  },
};

const LOADERS = new Map(Object.values(COMMAND_GROUPS).flatMap((group) => Object.entries(group)));

export const COMMAND_NAMES: readonly string[] = [...LOADERS.keys()];

export async function loadCommand(name: string): Promise<Command | undefined> {
  return (await LOADERS.get(name)?.())?.default;
}

export function loadAllCommands(): Promise<NamedCommand[]> {
  return Promise.all(
    Object.entries(COMMAND_GROUPS).flatMap(([group, loaders]) =>
      Object.entries(loaders).map(async ([name, load]) => ({
        ...(await load()).default,
        name,
        group,
      }))
    ),
  );
}
