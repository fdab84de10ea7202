/** Plays one workflow on two boards, git's and ours, and compares them after every command. */
import { lstat } from "../../src/system/files.ts";
import { findDeviation } from "./deviations.ts";
import type { Turn } from "./deviations/rule.ts";
import { Dice } from "./dice.ts";
import { inventSteps } from "./generator.ts";
import { type History, learnHistory } from "./history.ts";
import { differences, readCommitted, readState, type State } from "./state.ts";
import { applyEdit, type Clone, type Command, FIRST_TIME, type Step } from "./step.ts";
import type { Table } from "./table.ts";
import { View } from "./view.ts";

export interface Failure {
  /** The last of them showed the difference. */
  steps: Step[];
  /** The command, whether each side succeeded, and the part that differs. Shrinking keeps this. */
  kind: string;
  report: string;
}

/** Told of each step. `deviation` names the rule that excused a difference. */
export type Observer = (step: Step, turn?: Turn, deviation?: string) => void;

/** Invents and plays up to `length` steps. With an odd seed, git takes turns on our board too. */
export async function playSeed(
  table: Table,
  seed: number,
  length: number,
  observe: Observer,
): Promise<Failure | undefined> {
  const game = new Game(table, observe);
  const dice = new Dice(seed);
  const history: History = new Map();
  const look = (clone: Clone) => new View(dice, game.state(clone), history);
  for (const step of inventSteps(dice, seed % 2 === 1, look).take(length)) {
    const failure = await game.play(step);
    if (failure) return failure;
    if ("args" in step) {
      const place = table.place("git", step.clone);
      await learnHistory(history, game.state(step.clone), place, table.shell);
    }
  }
  return await game.checkIntegrity();
}

export async function replay(table: Table, steps: readonly Step[]): Promise<Failure | undefined> {
  const game = new Game(table, () => {});
  for (const step of steps) {
    const failure = await game.play(step);
    if (failure) return failure;
  }
  return await game.checkIntegrity();
}

class Game {
  readonly #steps: Step[] = [];
  #time = FIRST_TIME;
  #known: { clone: Clone; state: State } | undefined;

  constructor(readonly table: Table, readonly observe: Observer) {
    table.clear();
  }

  state(clone: Clone): State {
    if (this.#known?.clone !== clone) {
      this.#known = { clone, state: readState(this.table.place("git", clone)) };
    }
    return this.#known.state;
  }

  async play(step: Step): Promise<Failure | undefined> {
    this.#steps.push(step);
    if ("args" in step) return await this.#command(step);
    applyEdit(this.table.place("git", step.clone), step);
    applyEdit(this.table.place("ours", step.clone), step);
    this.#known = undefined;
    this.observe(step);
  }

  async #command(step: Command & { clone: Clone }): Promise<Failure | undefined> {
    const { table } = this;
    const before = this.state(step.clone);
    this.#time += 60;
    const [git, ours] = await Promise.all([this.#run("git", step), this.#run("ours", step)]);
    this.#known = { clone: step.clone, state: git.state };

    const found = differences(git.state, ours.state);
    if ((git.code === 0) !== (ours.code === 0)) found.unshift("success");
    if (ours.output.includes("This is a bug in gitsnap")) found.unshift("crash");
    const committed = () => readCommitted(table.place("git", step.clone), before);
    const line = step.args.join(" ");
    const turn = { line, before, git, ours, differences: found, committed };
    const deviation = found.length === 0 ? undefined : findDeviation(turn);
    this.observe(step, turn, deviation);
    if (found.length === 0) return;
    if (deviation) {
      await table.adoptOurs();
      this.#known = undefined;
      return;
    }
    return {
      steps: this.#steps,
      kind: `${step.args[0]}: git ${git.code}, gitsnap ${ours.code}, ${found[0].split(" ")[0]}`,
      report: [...found, `git said:\n${git.output}gitsnap said:\n${ours.output}`].join("\n"),
    };
  }

  async #run(board: "git" | "ours", step: Command & { clone: Clone }) {
    const place = this.table.place(board, step.clone);
    // An index that looks older than every file vouches for none. Otherwise the clock would decide
    // whether a file is read again, and so whether new line-end rules make it look changed.
    if (lstat(`${place}/.git/index`)) Deno.utimeSync(`${place}/.git/index`, 1, 1);
    const player = this.table.players[step.byGit ? "git" : board];
    return { ...await player(step, place, this.#time), state: readState(place) };
  }

  /** Equal ids do not show that the objects are there and sound. */
  async checkIntegrity(): Promise<Failure | undefined> {
    const { code, output } = await this.table.shell.run(
      this.table.place("ours", "."),
      [...new Set(this.#steps.map(({ clone }) => clone)), "origin.git"].map((name) =>
        `git -C ${name} fsck --strict --no-dangling`
      )
        .join(" && "),
    );
    return code === 0 ? undefined : { steps: this.#steps, kind: "fsck", report: output };
  }
}
