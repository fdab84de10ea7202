/** Counts what was played, to show that workflows do more than be refused. */
import type { Observer } from "./game.ts";

export class Tally {
  steps = 0;
  /** By command, and under `all`. A stop at a conflict is no refusal, and is counted apart. */
  readonly commands = new Map<string, { played: number; succeeded: number; conflicted: number }>();
  readonly deviations = new Map<string, number>();
  /** The commands that git ran on our board. */
  byGit = 0;
  /** How many commands ran in each of the less usual settings. */
  readonly settings = { subdirectory: 0, shallow: 0, magic: 0 };

  readonly observe: Observer = (step, turn, deviation) => {
    this.steps++;
    if (!turn || !("args" in step)) return;
    if (step.byGit) this.byGit++;
    if (turn.cwd !== ".") this.settings.subdirectory++;
    if (turn.before.records.has("shallow")) this.settings.shallow++;
    if (turn.line.includes(" :")) this.settings.magic++;
    if (deviation) this.deviations.set(deviation, (this.deviations.get(deviation) ?? 0) + 1);
    const [name, flag] = step.args;
    for (const key of ["all", /^--(continue|skip|abort)$/.test(flag) ? `${name} ${flag}` : name]) {
      const count = this.commands.get(key) ?? { played: 0, succeeded: 0, conflicted: 0 };
      this.commands.set(key, count);
      count.played++;
      if (turn.ours.code === 0) count.succeeded++;
      else if (turn.ours.output.includes("CONFLICT")) count.conflicted++;
    }
  };

  toString(): string {
    const rows = [...this.commands].sort().map(([name, { played, succeeded, conflicted }]) => {
      const share = (count: number) => `${Math.round(100 * count / played)}%`.padStart(5);
      return `${name.padEnd(24)}${`${played}`.padStart(7)}${share(succeeded)} succeeded` +
        `${share(conflicted)} conflicted`;
    });
    const { subdirectory, shallow, magic } = this.settings;
    return [
      `${this.steps} steps; git took ${this.byGit} turns in gitsnap's repositories`,
      `${subdirectory} commands in a subdirectory, ${shallow} in a shallow clone, ${magic} with pathspec magic`,
      ...rows,
      ...[...this.deviations].sort().map(([name, count]) => `${count} times on purpose: ${name}`),
    ].join("\n");
  }
}
