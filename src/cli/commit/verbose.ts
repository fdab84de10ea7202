/** `commit -v`: the patch below the message in the editor. */
import { ByteWriter } from "../../base/byte_writer.ts";
import { diff } from "../../ops/diff.ts";
import { commented, type MessageDraft } from "../../ops/shared/commit/edit_message.ts";
import { DiffPrinter } from "../diff/printer.ts";
import { Output } from "../output.ts";
import { Session } from "../session.ts";
import { baseOfCommit } from "./status.ts";

class CollectedOutput extends Output {
  readonly collected = new ByteWriter();

  protected override send(bytes: Uint8Array): void {
    this.collected.bytes(bytes);
  }
}

/** The changes to be committed and, from `verbosity` 2 on, those that are not staged. */
export async function patchForTemplate(
  { context, terminal }: Session,
  { indexFile, commentChar }: MessageDraft,
  { verbosity, amend }: { verbosity: number; amend?: boolean },
): Promise<Uint8Array> {
  const out = new CollectedOutput(false);
  const env = {
    ...context.env,
    ...indexFile && { GIT_INDEX_FILE: indexFile },
    GIT_OPTIONAL_LOCKS: "0",
  };
  const session = new Session(context.with({ env }), out, terminal, {
    json: false,
    mayPage: false,
  });
  using repo = session.repo;
  const from = await baseOfCommit(repo, amend) ?? repo.hash.emptyTree;
  const showsBoth = verbosity > 1;
  const isMnemonic = showsBoth || repo.config.boolean("diff.mnemonicPrefix");

  if (showsBoth) out.write(commented("\nChanges to be committed:", commentChar));
  await new DiffPrinter(session, { patch: true, prefixes: isMnemonic ? ["c/", "i/"] : undefined })
    .print(diff(repo, { staged: true, from }));
  const unstaged = showsBoth ? await Array.fromAsync(diff(repo)) : [];
  if (unstaged.length > 0) {
    out.write(commented(`${"-".repeat(50)}\nChanges not staged for commit:`, commentChar));
    await new DiffPrinter(session, { patch: true, prefixes: ["i/", "w/"] }).print(unstaged);
  }
  await out.flush();
  return out.collected.finish();
}
