import { resolve } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { bodyOf, cleanMessage } from "../../format/object/message.ts";
import { isBlankMessage } from "../../format/object/trailers.ts";
import { readState } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { readUserText } from "../../system/files.ts";
import {
  cleanupMode,
  commentCharFor,
  commitVerbosity,
  emptyMessage,
} from "../shared/commit/edit_message.ts";
import type { ProposedMessage } from "../shared/commit/make.ts";
import { signOff } from "../shared/commit/sign_off.ts";
import type { CommitBasis } from "./basis.ts";
import type { CommitOptions } from "./types.ts";

/** The message that hooks and the editor start from, and the check of what they leave. */
export async function proposeMessage(
  repo: Repository,
  basis: CommitBasis,
  options: CommitOptions,
): Promise<ProposedMessage> {
  const { editor, trailers } = options;
  const verbose = options.verbose ?? (editor && commitVerbosity(repo) > 0);
  const cleanup = cleanupMode(repo, options.cleanup, editor !== undefined);
  const { text: draft, source } = firstDraft(repo, basis, options.message);
  const isTemplate = source[0] === "template";
  const cleaned = cleanup === "verbatim" || isTemplate ? draft : cleanMessage(draft, "whitespace");
  let text = options.signoff ? signOff(repo, cleaned) : cleaned;
  if (trailers?.length) {
    text = await (await import("./trailers.ts")).addTrailers(repo, text, trailers);
  }
  return { fileName: "COMMIT_EDITMSG", text, cleanup, verbose, source, check };

  function check(message: string): void {
    if (options.allowEmptyMessage || (cleanup === "verbatim" && message !== "")) return;
    if (isBlankMessage(message)) throw emptyMessage();
    if (options.fixup && message.startsWith("amend!") && isBlankMessage(bodyOf(message))) {
      throw emptyMessage("the new message, below the 'amend!' line, is empty");
    }
    const template = isTemplate && cleanMessage(draft, cleanup, commentCharFor(repo, draft));
    if (
      template && message.startsWith(template) && isBlankMessage(message.slice(template.length))
    ) {
      throw emptyMessage("the template was not filled in");
    }
  }
}

/** The message that a merge, cherry-pick or revert has left for the commit that concludes it. */
export function stoppedMessage(repo: Repository): { text: string; source: string[] } | undefined {
  const [squash, merge] = [readState(repo, "SQUASH_MSG"), readState(repo, "MERGE_MSG")];
  if (squash !== undefined) return { text: squash + (merge ?? ""), source: ["squash"] };
  return merge === undefined ? undefined : { text: merge, source: ["merge"] };
}

function firstDraft(
  repo: Repository,
  { reused }: CommitBasis,
  given: string | undefined,
): { text: string; source: string[] } {
  if (given !== undefined) return { text: given, source: ["message"] };
  if (reused) return { text: reused.message, source: ["commit", reused.revision] };
  const stopped = stoppedMessage(repo);
  if (stopped) return stopped;
  const template = repo.config.path("commit.template");
  if (!template) return { text: "", source: [] };
  const text = readUserText(resolve(repo.requireWorktree(), template), repo.context);
  if (text !== undefined) return { text, source: ["template"] };
  throw new GitsnapError("bad_config", `cannot read the message template '${template}'`, {
    hint: "Correct or unset commit.template.",
  });
}
