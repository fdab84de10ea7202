import { defineCommand } from "../command.ts";
import { LOG_FLAGS, printLog } from "../log/run.ts";

export default defineCommand({
  summary: "Show the history",
  usage: ["[<options>] [<revision>...] [[--] <path>...]"],
  description: `A format's placeholders are git's: %H %h (id), %T %t (tree), %P %p (parents), %an
    %ae %ad %ar %ai %aI %as %at (author; %c… for the committer; %aN %aE after .mailmap), %s %b %B
    %f (message), %N (note), %gd %gs (with -g, the reflog entry and its message), %(trailers), %d %D %(decorate) (refs), %n %% %x00, colours as %C(red) and %C(auto), columns
    as %<(20,trunc), and wrapping as %w(72,0,4).`,
  flags: LOG_FLAGS,
  printsData: true,
  examples: [
    ["log --oneline --graph --all", "Draw every branch"],
    ["log -p -3 -- src", "Show the last three changes to src"],
    ["log --format='%h %an %s' v1.0..", "List what has come since v1.0"],
    ["log -S parseArgs --oneline", "Find the commits that added or removed a name"],
    ["log --dot --all -30 | dot -Tpng -o history.png", "Make a picture of recent history"],
  ],
  run: printLog,
});
