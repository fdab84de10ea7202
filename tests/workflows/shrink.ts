/** Makes a failing workflow short enough to read. */
import { type Failure, replay } from "./game.ts";
import { type Step, toScript } from "./step.ts";
import type { Table } from "./table.ts";

/** Drops ever shorter runs of steps, for as long as the same kind of failure remains. */
export async function shrink(table: Table, failure: Failure): Promise<Failure> {
  async function attempt(steps: Step[]): Promise<boolean> {
    const found = await replay(table, steps);
    if (found?.kind === failure.kind) failure = found;
    return found === failure;
  }

  if (!await attempt(failure.steps)) {
    return { ...failure, kind: `${failure.kind} (not repeatable)` };
  }
  for (let size = failure.steps.length >> 1; size >= 1;) {
    const { length } = failure.steps;
    // From the end, because later steps lean on earlier ones.
    for (let end = length - 1; end > 0; end = Math.min(end - size, failure.steps.length - 1)) {
      const start = Math.max(0, end - size);
      await attempt(failure.steps.toSpliced(start, end - start));
    }
    if (size > 1 || failure.steps.length === length) size >>= 1;
  }
  return failure;
}

/** A shell script that shows the failure, and ends with what was seen as a comment. */
export function describe({ steps, kind, report }: Failure): string {
  return toScript(steps) + `${kind}\n${report.trimEnd()}`.replace(/^/gm, "# ") + "\n";
}
