/** Plays one workflow on two boards, git's and ours, and compares them after every command. */
import { join } from "node:path/posix";
import { unlessAbsent } from "../../src/system/errors.ts";
import { candidates } from "./deviations.ts";
import { Dice } from "./dice.ts";
import { inventSteps } from "./generator.ts";
import { INVARIANTS } from "./invariants.ts";
import type { Objects } from "./objects.ts";
import { differences, readFiles, readState, type State } from "./state.ts";
import { applyEdit, type Clone, type Command, FIRST_TIME, type Step } from "./step.ts";
import type { Table } from "./table.ts";
import { listDifferences, type Turn } from "./turn.ts";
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
  const look = (clone: Clone) => new View(dice, game.state(clone), game.objects);
  for (const step of inventSteps(dice, seed % 2 === 1, look).take(length)) {
    const failure = await game.play(step);
    if (failure) return failure;
  }
  return await game.checkIntegrity();
}

export async function replay(
  table: Table,
  steps: readonly Step[],
  observe: Observer = () => {},
): Promise<Failure | undefined> {
  const game = new Game(table, observe);
  for (const step of steps) {
    const failure = await game.play(step);
    if (failure) return failure;
  }
  return await game.checkIntegrity();
}

class Game {
  readonly objects: Objects;
  readonly #steps: Step[] = [];
  #time = FIRST_TIME;
  #known: { clone: Clone; state: State } | undefined;

  constructor(readonly table: Table, readonly observe: Observer) {
    table.clear();
    this.objects = table.objects();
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
    if (this.#known?.clone === step.clone) {
      const files = readFiles(this.table.place("git", step.clone));
      this.#known.state = { ...this.#known.state, files };
    }
    this.observe(step);
  }

  async #command(step: Command & { clone: Clone }): Promise<Failure | undefined> {
    const { clone, args } = step;
    const before = this.state(clone);
    const cwd = before.files.get(step.cwd!) === "directory" ? step.cwd! : ".";
    const invariants = INVARIANTS[args[0]];
    this.#time += 60;
    const [git, ours] = await Promise.all([
      this.#run("git", { ...step, cwd, args: invariants?.gitsPart(args) ?? args }),
      this.#run("ours", { ...step, cwd }),
    ]);
    this.#known = { clone, state: git.state };

    const turn = { args, line: args.join(" "), cwd, before, git, ours, objects: this.objects };
    const hasCrashed = ours.output.includes("This is a bug in gitsnap");
    const found = hasCrashed ? ["crash"] : invariants?.broken(turn) ?? listDifferences(turn);
    const rules = found.length === 0 || hasCrashed || invariants ? [] : candidates(turn);
    const deviation = rules.find(({ objections }) => objections.length === 0)?.name;
    this.observe(step, turn, deviation);
    if (found.length > 0 && !deviation) {
      return {
        steps: this.#steps,
        kind: `${args[0]}: git ${git.code}, gitsnap ${ours.code}, ${found[0].split(" ")[0]}`,
        report: [
          ...found,
          ...rules.map(({ name, objections }) =>
            `"${name}" does not cover ${objections.join(", ")}`
          ),
          `git said:\n${git.output}gitsnap said:\n${ours.output}`,
        ].join("\n"),
      };
    }
    if (!deviation && !invariants) return;
    const parts = new Set(differences(git.state, ours.state).map(({ part }) => part));
    if (parts.delete("remote")) await this.table.adoptOurs("origin.git");
    if (deviation || parts.size > 0) await this.table.adoptOurs(clone);
    this.#known = { clone, state: ours.state };
  }

  async #run(board: "git" | "ours", step: Command & { clone: Clone }) {
    const place = this.table.place(board, step.clone);
    // An index that looks older than every file vouches for none. Otherwise the clock would decide
    // whether a file is read again, and so whether new line-end rules make it look changed.
    unlessAbsent(() => Deno.utimeSync(`${place}/.git/index`, 1, 1));
    const player = this.table.players[step.byGit ? "git" : board];
    const outcome = step.args.length === 0
      ? { code: 0, output: "" }
      : await player(step, join(place, step.cwd!), this.#time);
    return { ...outcome, state: readState(place) };
  }

  /** Equal ids do not show that the objects are there and sound. */
  async checkIntegrity(): Promise<Failure | undefined> {
    const names = [...new Set(this.#steps.map(({ clone }) => clone)), "origin.git"];
    for (const name of names) {
      const fsck = (board) =>
        this.table.shell.run(this.table.place(board, name), "git fsck --strict --no-dangling");
      const { code, output } = await fsck("ours");
      // Git's own repository can fail too: 2.39 objects to a remote's HEAD whose branch is gone.
      if (code === 0 || output === (await fsck("git")).output) continue;
      return { steps: this.#steps, kind: "fsck", report: output };
    }
  }
}
