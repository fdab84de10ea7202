import { defineCommand } from "../command.ts";
import { COMPLETION_SCRIPTS } from "../completion.ts";
import { usageError } from "../flags.ts";
import { loadAllCommands } from "../registry.ts";

export default defineCommand({
  summary: "Print the completion script for a shell",
  usage: ["bash | zsh | fish"],
  flags: {},
  arity: [1, 1],
  examples: [
    ["completion bash >> ~/.bashrc", "Complete commands, flags and branches in bash"],
    ["completion zsh >> ~/.zshrc", "The same in zsh, after compinit"],
    ["completion fish > ~/.config/fish/completions/gitsnap.fish", "The same in fish"],
  ],
  async run({ args: [shell] }, session) {
    const write = Object.entries(COMPLETION_SCRIPTS).find(([name]) => name === shell)?.[1];
    if (!write) throw usageError(`there is no completion for '${shell}'`, "Use bash, zsh or fish.");
    const script = write(await loadAllCommands());
    await session.report({ script }, (_, out) => out.write(script));
  },
});
