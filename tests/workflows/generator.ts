/** Invents a workflow step by step, from a seed and from what the steps before have made. */
import { relative } from "node:path/posix";
import { COMMANDS, resolution } from "./commands.ts";
import type { Dice } from "./dice.ts";
import { EDITS } from "./edits.ts";
import { INVARIANTS } from "./invariants.ts";
import { inventPatch } from "./patches.ts";
import type { Clone, Command, Edit, Step } from "./step.ts";
import type { View } from "./view.ts";

/** Without these, a workflow would get nowhere. */
const ESSENTIAL = /^(create|changeLine|add all|switch|switch create)$/;

type Move = Edit | Command;

/** Each `yield` gives a step, and `look` then shows what came of it. */
export function* inventSteps(
  dice: Dice,
  takesTurns: boolean,
  look: (clone: Clone) => View,
): Generator<Step, never> {
  // Each workflow does without some kinds of step, and so goes deeper into the others.
  const some = <T>(table: Record<string, [number, T]>, percent: number) =>
    Object.entries(table).filter(([name]) => ESSENTIAL.test(name) || dice.percent(percent))
      .map(([name, [weight, make]]) => [weight, { name, make }] as const);
  const [edits, commands] = [some(EDITS, 55), some(COMMANDS, 80)];
  const subdirectoryShare = dice.pick([0, 15, 50]);
  const isShallow = dice.percent(35);
  let clone: Clone = "ann";

  function* edit(count: number): Generator<Move> {
    while (count > 0) {
      const made = dice.weighted(edits).make(look(clone));
      if (!made) continue;
      yield made;
      count--;
    }
  }

  function* command(...args: (string | undefined)[]): Generator<Move> {
    if (!args.every((word) => word !== undefined)) return;
    const movesDown = !/^(publish|worktree)$/.test(args[0]!) && dice.percent(subdirectoryShare);
    const cwd = movesDown && dice.pick(look(clone).directories);
    yield cwd ? { args: seenFrom(cwd, args, dice), cwd } : { args };
  }

  function* work(count: number): Generator<Move> {
    yield* edit(count);
    const { onDisk, tracked } = look(clone);
    if (onDisk.some((path) => !tracked.includes(path))) yield* command("add", "-A");
    yield* command("commit", "-am", `Work ${dice.below(1000)}`);
  }

  function* episode(view: View): Generator<Move> {
    const isStopped = view.operation || view.conflicted.length > 0;
    if (isStopped && dice.percent(80)) return yield* command(...resolution(view));
    if (!view.head && dice.percent(80)) {
      const shared = view.state.remote.has("refs/heads/main");
      if (shared && isShallow) {
        yield* command("fetch", `--depth=${1 + dice.below(2)}`);
        return yield* command("merge", "--ff-only", "origin/main");
      }
      if (shared && dice.percent(80)) return yield* command("pull", "--ff-only", "origin", "main");
      yield* work(6);
      if (dice.percent(60)) yield* command("push", "-u", "origin", "HEAD");
      yield* work(3);
      return yield* command("switch", "-c", "topic", "HEAD~1");
    }
    if (dice.percent(6)) return yield* work(1 + dice.below(4));
    if (dice.percent(10)) return yield* edit(1 + dice.below(3));
    const { name, make } = dice.weighted(commands);
    // These have nothing to do in a clean worktree.
    if (/^(add|commit|restore|snap|stash(?! back))/.test(name) && dice.percent(80)) {
      yield* edit(1 + dice.below(3));
    }
    // These have more to do when both sides have moved on.
    if (/^(merge|rebase|cherry-pick|pull)/.test(name) && dice.percent(50)) yield* work(2);
    if (name.endsWith(" patch")) yield* edit(2);
    if (name === "apply") yield { path: "x.patch", kind: "file", content: inventPatch(view) };
    yield* command(name.split(" ")[0], ...make(look(clone)));
    if (/^(switch|checkout create)/.test(name) && dice.percent(50)) yield* work(3);
  }

  while (true) {
    if (dice.percent(isShallow && clone === "ann" ? 10 : 3)) {
      clone = clone === "ann" ? "bob" : "ann";
    }
    for (const move of episode(look(clone))) {
      const canBeGits = takesTurns && "args" in move && !(move.args[0] in INVARIANTS);
      yield { clone, ...move, ...canBeGits && { byGit: dice.percent(40) } };
    }
  }
}

/** The same paths from a subdirectory. Some patterns stay as they are, and then mean less. */
function seenFrom(cwd: string, args: string[], dice: Dice): string[] {
  const first = args.includes("--") ? args.indexOf("--") + 1 : args.length;
  return args.map((word, i) => {
    if (i < first || /^:(\/|\(top|\(glob)/.test(word) || word === "." && dice.percent(70)) {
      return word;
    }
    const [, magic = "", path] = /^(:[!^]|:\(\w+\))?(.*)$/s.exec(word)!;
    return magic + (relative(`/${cwd}`, `/${path}`) || ".");
  });
}
