/** `notes.rewriteRef`: an amended or rebased commit passes its notes on to its successor. */
import { compareText, decodeText, encodeText } from "../../../base/text.ts";
import type { Oid } from "../../../format/hash.ts";
import { Mode } from "../../../format/object/tree.ts";
import { listNotes, matchingNotesRefs } from "../../../history/notes.ts";
import { editTree, type TreeEdit } from "../../../history/tree/edit.ts";
import { treeOf } from "../../../history/tree/files.ts";
import { updateRefs } from "../../../store/refs/transaction.ts";
import type { Repository } from "../../../store/repository.ts";
import { createCommit } from "../commit/create.ts";

const MODES = ["concatenate", "overwrite", "cat_sort_uniq", "ignore"] as const;
const COMMANDS = { amend: "git commit --amend", rebase: "git notes copy" } as const;

/** `rewritten` has an old id and its new one on each line, as the `post-rewrite` hook gets it. */
export async function copyNotes(
  repo: Repository,
  command: keyof typeof COMMANDS,
  rewritten: string,
): Promise<void> {
  const { config, objects, refs } = repo;
  if (config.boolean(`notes.rewrite.${command}`) === false) return;
  for (const name of matchingNotesRefs(repo, "GIT_NOTES_REWRITE_REF", "notes.rewriteRef")) {
    const tip = name.startsWith("refs/notes/") ? refs.oid(name) : undefined;
    if (!tip) continue;
    const notes = await listNotes(repo, tip);
    const edits: TreeEdit[] = [];
    for (const [, from, to] of rewritten.matchAll(/^(\w+) (\w+)/gm)) {
      const [source, present] = [notes.get(from), notes.get(to)];
      if (!source || from === to) continue;
      const oid = present ? await combine(repo, present.oid, source.oid) : source.oid;
      const depth = source.path.split("/").length - 1;
      const path = present?.path ??
        to.slice(0, 2 * depth).replace(/../g, "$&/") + to.slice(2 * depth);
      edits.push([path, { mode: Mode.file, oid }]);
    }
    if (edits.length === 0) continue;
    const tree = await editTree(objects, await treeOf(repo, tip), edits);
    const title = `Notes added by '${COMMANDS[command]}'`;
    const fields = { tree, parents: [tip], message: `${title}\n`, sign: false };
    const { oid } = await createCommit(repo, objects, fields);
    await updateRefs(repo, [{ name, to: oid, expected: tip, reason: `notes: ${title}` }]);
  }
}

async function combine(
  { config, context, objects }: Repository,
  present: Oid,
  added: Oid,
): Promise<Oid> {
  const mode = context.env.GIT_NOTES_REWRITE_MODE ?? config.choice("notes.rewriteMode", MODES);
  if (mode === "overwrite") return added;
  if (mode === "ignore" || present === added) return present;
  const [a, b] = await Array.fromAsync(
    [present, added],
    async (oid) => decodeText(await objects.readBlob(oid)),
  );
  const text = mode === "cat_sort_uniq"
    ? [...new Set(`${a}\n${b}`.split("\n"))].filter(Boolean).sort(compareText).join("\n") + "\n"
    : `${a.replace(/\n$/, "")}\n\n${b}`;
  return await objects.write("blob", encodeText(text));
}
