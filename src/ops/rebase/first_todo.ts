/** The todo list that a rebase proposes: its picks, as `--autosquash` and `--exec` change them. */
import { GitsnapError, isFailure } from "../../base/error.ts";
import type { Oid } from "../../format/hash.ts";
import { decodeDeclaredEncoding } from "../../format/object/commit_encoding.ts";
import { subjectOf } from "../../format/object/message.ts";
import { resolveCommit } from "../../history/revision/resolve.ts";
import type { Repository } from "../../store/repository.ts";
import type { CommitItem, TodoItem } from "../shared/rewrite/todo.ts";
import { isFixup, isPick } from "./steps.ts";

const MARKED_STEPS = {
  "fixup! ": { command: "fixup" },
  "amend! ": { command: "fixup", flag: "-C" },
  "squash! ": { command: "squash" },
} as const;

/** Moves each commit whose subject starts with a mark such as `fixup!` behind the one it names. */
export async function autosquash(repo: Repository, todo: readonly TodoItem[]): Promise<TodoItem[]> {
  const bySubject = new Map<string, Oid>();
  const fixups = new Map<Oid, CommitItem[]>();
  const unmoved: TodoItem[] = [];
  for (const item of todo) {
    if (!isPick(item)) {
      unmoved.push(item);
      continue;
    }
    const commit = decodeDeclaredEncoding(await repo.objects.readCommit(item.oid));
    const subject = subjectOf(commit.message);
    const step = Object.entries(MARKED_STEPS).find(([mark]) => subject.startsWith(mark))?.[1];
    const target = step && await findTarget(subject.replace(/^((fixup|amend|squash)! +)+/, ""));
    if (target) fixups.get(target)!.push({ ...item, ...step });
    else unmoved.push(item);
    if (!bySubject.has(subject)) bySubject.set(subject, item.oid);
    fixups.set(item.oid, []);
  }
  const withFixups = (item: TodoItem): TodoItem[] =>
    "oid" in item ? [item, ...fixups.get(item.oid)!.flatMap(withFixups)] : [item];
  return unmoved.flatMap(withFixups);

  /** An earlier commit: by its subject, else by its name, else by the start of its subject. */
  async function findTarget(name: string): Promise<Oid | undefined> {
    if (bySubject.has(name)) return bySubject.get(name);
    const named = name.includes(" ") ? undefined : await commitNamed(repo, name);
    if (named && fixups.has(named)) return named;
    return bySubject.entries().find(([subject]) => subject.startsWith(name))?.[1];
  }
}

function commitNamed(repo: Repository, name: string): Promise<Oid | undefined> {
  return resolveCommit(repo, name).catch((error) => {
    if (isFailure(error)) return undefined;
    throw error;
  });
}

/** Runs `commands` after each commit, once its fixups are in. */
export function withExecSteps(todo: readonly TodoItem[], commands: readonly string[]): TodoItem[] {
  const steps = commands.map((text): TodoItem => ({ command: "exec", text }));
  return todo.flatMap((item, index) =>
    "oid" in item && !isFixup(todo[index + 1]) ? [item, ...steps] : [item]
  );
}

export function checkExecCommand(command: string): void {
  if (command.trim() !== "" && !/[\n\0]/.test(command)) return;
  throw new GitsnapError("invalid_argument", "a command for --exec must be one non-empty line", {
    hint: "Give --exec once for each command, or put them in a script.",
    data: { todo: true },
  });
}
