/** A short way to write a workflow by hand. */
import type { Step } from "./step.ts";

/**
 * Steps of one clone, separated by `;`. `a=1|2` writes the lines 1 and 2, `a->b` makes a symlink,
 * `!a` removes, `save` commits everything, and the rest are command lines. One of those can
 * begin with `in <directory>`, and with `git` for git's turn.
 */
export function parseSteps(text: string): Step[] {
  const clone = "ann";
  return text.split(";").map((part) => part.replace(/^[ \n]+|[ \n]+$/g, "")).flatMap(
    (part, i): Step[] => {
      const [, path, sign, rest] = /^([^ =]+?)(=|->)(.*)$/s.exec(part) ?? [];
      if (sign === "->") return [{ clone, path, kind: "symlink", content: rest }];
      if (sign) return [{ clone, path, kind: "file", content: `${rest.replaceAll("|", "\n")}\n` }];
      if (part.startsWith("!")) return [{ clone, path: part.slice(1), kind: "nothing" }];
      if (part === "save") return parseSteps(`add -A; commit -m Step${i}`);
      const [, cwd, git, line] = /^(?:in (\S+) )?(git )?(.*)$/s.exec(part)!;
      return [{ clone, args: line.split(" "), cwd, byGit: git !== undefined }];
    },
  );
}
