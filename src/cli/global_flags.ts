/** The flags that go before the command. */
export const GLOBAL_FLAGS = {
  C: { value: "directory", repeat: true, help: "Run as if started in this directory" },
  c: { value: "key=value", repeat: true, help: "Override a config setting" },
  "git-dir": { value: "path", help: "Use this git directory, like GIT_DIR" },
  "work-tree": { value: "path", help: "Use this worktree, like GIT_WORK_TREE" },
  "no-pager": { short: "P", help: "Never use a pager" },
  json: { help: "Print the result or the error as JSON" },
  version: { short: "v", help: "Print the version" },
  help: { short: "h", help: "Show this help" },
} as const;

/** The flags that every command takes besides its own. */
export const COMMON_FLAGS = { json: GLOBAL_FLAGS.json, help: GLOBAL_FLAGS.help } as const;
