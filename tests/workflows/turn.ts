import type { Objects } from "./objects.ts";
import type { Outcome } from "./players.ts";
import { differences, type State } from "./state.ts";

/** One command, as it went on both boards. */
export interface Turn {
  args: string[];
  /** The arguments, joined by spaces. */
  line: string;
  /** Where it ran, from the top of the clone. */
  cwd: string;
  before: State;
  git: Outcome & { state: State };
  ours: Outcome & { state: State };
  objects: Objects;
}

export function isSuccessAlike({ git, ours }: Turn): boolean {
  return (git.code === 0) === (ours.code === 0);
}

function printedId({ output }: Outcome): string | undefined {
  return /^[0-9a-f]{40}$/m.exec(output)?.[0];
}

/** One line for each way in which the two sides are not the same. */
export function listDifferences(turn: Turn): string[] {
  const show = (value?: string) => JSON.stringify(value) ?? "absent";
  const { git: { state: git }, ours: { state: ours } } = turn;
  return [
    ...isSuccessAlike(turn) ? [] : ["success"],
    ...turn.line.startsWith("stash create") && printedId(turn.git) !== printedId(turn.ours)
      ? ["the id that is printed"]
      : [],
    ...differences(git, ours).map(({ part, key }) =>
      `${part} ${key}: git ${show(git[part].get(key))}, gitsnap ${show(ours[part].get(key))}`
    ),
  ];
}
