/** `update-ref --stdin`. Each step is answered at once, for a caller that waits to hear it. */
import {
  badCommand,
  parseUpdateCommands,
  type UpdateCommand,
} from "../../format/refs/update_commands.ts";
import {
  type RefEdit,
  writeRefs,
  type WriteRefsOptions,
  type WrittenRef,
} from "../../ops/update_ref.ts";
import { arrivingLines } from "../input/lines.ts";
import type { Session } from "../session.ts";

/** Leaves `writeRefs` without a change, at `abort` or at the end of the input. */
class Aborted extends Error {
  constructor(readonly needsAnswer: boolean) {
    super();
  }
}

export async function runRefTransactions(
  session: Session,
  options: Omit<WriteRefsOptions, "edits">,
  { noFollow, usesNul }: { noFollow?: boolean; usesNul?: boolean },
): Promise<void> {
  const { repo, out } = session;
  const commands = parseUpdateCommands(records(usesNul), usesNul);
  const written: WrittenRef[][] = [];
  let state: "implicit" | "started" | "closed" = "implicit";
  let edits: RefEdit[] = [];
  let nextNoFollow = noFollow;

  async function answer(verb: string): Promise<void> {
    if (!session.json) out.line(`${verb}: ok`);
    await out.flush();
  }

  async function waitForCommit(): Promise<void> {
    await answer("prepare");
    const verb: string | undefined = (await commands.next()).value?.verb;
    if (verb === "commit") return;
    if (verb !== undefined && verb !== "abort") {
      throw badCommand("a prepared transaction can only be committed or aborted");
    }
    throw new Aborted(verb === "abort");
  }

  async function finish(verb: "prepare" | "commit" | "abort"): Promise<void> {
    if (verb === "abort") return await answer(verb);
    try {
      const whileLocked = verb === "prepare" ? waitForCommit : undefined;
      written.push(await writeRefs(repo, { ...options, edits, whileLocked }));
      await answer("commit");
    } catch (error) {
      if (!(error instanceof Aborted)) throw error;
      if (error.needsAnswer) await answer("abort");
    }
  }

  for await (const { verb, values } of commands) {
    if (verb === "start") {
      if (state === "started") throw badCommand("the transaction has already started");
      state = "started";
      await answer(verb);
    } else if (state === "closed") throw badCommand("the transaction is closed");
    else if (verb === "prepare" || verb === "commit" || verb === "abort") {
      await finish(verb);
      [state, edits] = ["closed", []];
    } else if (verb === "option") {
      if (values[0] !== "no-deref") throw badCommand(`unknown option: ${values[0]}`);
      nextNoFollow = true;
    } else {
      edits.push({ ...editOf({ verb, values }, repo.hash.zeroOid), noFollow: nextNoFollow });
      nextNoFollow = noFollow;
    }
  }
  if (state === "implicit") written.push(await writeRefs(repo, { ...options, edits }));
  await session.report(written.flat());
}

async function* records(usesNul?: boolean): AsyncGenerator<string> {
  for await (const lines of arrivingLines(Deno.stdin.readable, usesNul)) yield* lines;
}

function editOf({ verb, values: [name, ...ids] }: UpdateCommand, zeroOid: string): RefEdit {
  const [first, second] = ids.map((id) => id === "" || id === zeroOid ? null : id);
  if (verb === "update") return { name, target: first, expected: second };
  if (verb === "verify") return { name, expected: first ?? null };
  if (first === null) throw badCommand(`${verb} ${name}: the id must not be zero`);
  return verb === "create"
    ? { name, target: first, expected: null }
    : { name, target: null, expected: first };
}
