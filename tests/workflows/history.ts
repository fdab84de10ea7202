/** The commits of a workflow, so that the generator names only ancestors that exist. */
import { inflateSync } from "node:zlib";
import { unlessAbsent } from "../../src/system/files.ts";
import type { Shell } from "./players.ts";
import type { State } from "./state.ts";

/** Each commit's parents. */
export type History = Map<string, string[]>;

/** Adds what the refs of the clone at `top` now reach. Git is started only for a packed object. */
export async function learnHistory(history: History, { refs }: State, top: string, shell: Shell) {
  const pending = [...refs.values()].filter((value) => !value.startsWith("ref:"));
  for (const oid of pending) {
    if (history.has(oid)) continue;
    const path = `${top}/.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`;
    const text = unlessAbsent(() => inflateSync(Deno.readFileSync(path)).toString()) ??
      (await shell.run(top, `git cat-file -p ${oid}`)).output;
    const parents = text.match(/(?<=^parent )\w+$/gm) ?? [];
    history.set(oid, parents);
    pending.push(...parents);
  }
}
