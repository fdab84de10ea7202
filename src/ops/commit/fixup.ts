/** `--fixup` and `--squash`: commits whose subjects tell `rebase --autosquash` where they belong. */
import { GitsnapError, incompatibleFlags } from "../../base/error.ts";
import { bodyOf, subjectOf, withoutLeadingBlankLines } from "../../format/object/message.ts";
import { resolveCommit } from "../../history/revision/resolve.ts";
import type { Repository } from "../../store/repository.ts";
import { reusableParts } from "../shared/commit/create.ts";
import { stoppedMessage } from "./message.ts";
import type { CommitOptions } from "./types.ts";

/** Turns `fixup` or `squash` into the message, and the other options, that it stands for. */
export async function expandFixup(
  repo: Repository,
  options: CommitOptions,
): Promise<CommitOptions> {
  const { fixup, squash, message, reuse } = options;
  if (squash !== undefined) {
    if (fixup !== undefined) throw incompatibleFlags("--squash", "--fixup");
    const target = await readMessage(repo, squash);
    const source = reuse ?? (options.amend ? "HEAD" : undefined);
    const reused = message === undefined && source
      ? await readMessage(repo, source)
      : stoppedMessage(repo)?.text ?? "";
    const subject = reused === target && reuse ? "" : `${subjectOf(target)}\n\n`;
    return { ...options, message: `squash! ${subject}${message ?? reused}` };
  }
  if (reuse !== undefined) throw incompatibleFlags("--fixup", "-c or -C");
  const [, kind, revision] = /^(?:([a-z]+):)?(.*)$/is.exec(fixup!)!;
  if (kind !== undefined && kind !== "amend" && kind !== "reword") {
    throw new GitsnapError("invalid_argument", `'${kind}:' is no kind of --fixup`, {
      hint: "Give a commit, alone or after 'amend:' or 'reword:'.",
    });
  }
  const target = await readMessage(repo, revision);
  if (!kind) return { ...options, message: `fixup! ${subjectOf(target)}\n\n${message ?? ""}` };
  if (kind === "reword" && (options.all || options.only)) {
    throw incompatibleFlags("--fixup=reword:", "paths, -a or -o");
  }
  const body = message ?? (target.startsWith("amend!") ? bodyOf(target) : target);
  return {
    ...options,
    message: `amend! ${subjectOf(target)}\n\n${body}`,
    only: kind === "reword" ? [] : options.only,
    allowEmpty: true,
  };
}

async function readMessage(repo: Repository, revision: string): Promise<string> {
  const commit = await repo.objects.readCommit(await resolveCommit(repo, revision));
  return withoutLeadingBlankLines(reusableParts(repo, commit).message);
}
