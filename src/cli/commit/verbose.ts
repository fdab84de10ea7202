/** What `--verbose` adds to a status, and below the message in the editor. */
import { ByteWriter } from "../../base/byte_writer.ts";
import { configuredRenames } from "../../history/diff/rename_settings.ts";
import { diff } from "../../ops/diff.ts";
import { baseOfCommit } from "../../ops/preview_commit.ts";
import { commented, type MessageDraft } from "../../ops/shared/commit/edit_message.ts";
import { DiffPrinter } from "../diff/printer.ts";
import { Output } from "../output.ts";
import { Session } from "../session.ts";

class CollectedOutput extends Output {
  readonly collected = new ByteWriter();

  protected override send(bytes: Uint8Array): void {
    this.collected.bytes(bytes);
  }
}

export interface PatchRequest {
  /** From 2 on, the changes that are not staged are shown too. */
  verbosity: number;
  amend?: boolean;
  /** Holds what is to be committed, if the index does not. */
  indexFile?: string;
  /** For the editor: makes comments of the headings. */
  commentChar?: string;
}

export async function patchForTemplate(
  session: Session,
  { indexFile, commentChar }: MessageDraft,
  request: PatchRequest,
): Promise<Uint8Array> {
  const out = new CollectedOutput(false);
  await printPatch(session, { ...request, indexFile, commentChar }, out);
  await out.flush();
  return out.collected.finish();
}

export async function printPatch(
  { context, terminal, out: sessionOut }: Session,
  { verbosity, amend, indexFile, commentChar }: PatchRequest,
  out: Output = sessionOut,
): Promise<void> {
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
  const found = configuredRenames(repo.config, "status");
  const renames = found?.copies ? "copies" : found !== undefined;
  const showsBoth = verbosity > 1;
  const isMnemonic = showsBoth || repo.config.boolean("diff.mnemonicPrefix");
  const heading = (text: string) =>
    out.write(commentChar ? commented(text, commentChar) : `${text}\n`);

  if (!commentChar) session.useColor("diff");
  const staged = await Array.fromAsync(diff(repo, { staged: true, from, renames }));
  if (showsBoth && staged.some(({ kind }) => kind !== "unmerged")) {
    heading(`${commentChar ? "\n" : ""}Changes to be committed:`);
  }
  const prefixes: [string, string] | undefined = isMnemonic ? ["c/", "i/"] : undefined;
  await new DiffPrinter(session, { patch: true, prefixes }).print(staged);
  const unstaged = showsBoth ? await Array.fromAsync(diff(repo)) : [];
  if (unstaged.some(({ kind, parents }) => kind !== "unmerged" && !parents)) {
    heading(`${"-".repeat(50)}\nChanges not staged for commit:`);
    await new DiffPrinter(session, { patch: true, prefixes: ["i/", "w/"] }).print(unstaged);
  }
}
