/** Checks the options of a publish, before anything is read or sent. */
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { cleanMessage } from "../../format/object/message.ts";
import { BRANCHES, branchRef, tagRef, TAGS, withoutPrefix } from "../../format/refs/name.ts";
import { parseRemotePath, type RemotePath } from "../shared/remote_path.ts";
import { checkGlobs } from "./globs.ts";
import { type DeleteLimit, parseDeleteLimit } from "./max_delete.ts";
import type { PublishOptions } from "./types.ts";

/** The options that need parsing. `branch` and `tag` are full ref names. */
export interface ParsedOptions {
  destination: RemotePath;
  branch: string | undefined;
  tag: string | undefined;
  message: string;
  tagMessage: string;
  deleteLimit: DeleteLimit | undefined;
  /** What `cname` and `nojekyll` put at the top of the branch, by name. */
  pagesFiles: Record<string, string>;
}

/** `subject` stands in for the usual "Publish <path>" where no message is given. */
export function parseOptions(options: PublishOptions, subject?: string): ParsedOptions {
  const { branch, tag, tagMessage, maxDelete, cname, nojekyll } = options;
  checkGlobs(options);
  checkCombinations(options);
  const destination = parseRemotePath(options.to);
  const message = options.message ?? subject ?? `Publish ${destination.path || "files"}`;
  return {
    destination,
    branch: branch === undefined ? undefined : branchRef(withoutPrefix(BRANCHES, branch)),
    tag: tag === undefined ? undefined : tagRef(withoutPrefix(TAGS, tag)),
    message: nonEmptyMessage("commit", message),
    tagMessage: nonEmptyMessage("tag", tagMessage ?? message),
    deleteLimit: maxDelete === undefined ? undefined : parseDeleteLimit(maxDelete),
    pagesFiles: {
      ...cname !== undefined && { CNAME: `${checkDomain(cname)}\n` },
      ...nojekyll && { ".nojekyll": "" },
    },
  };
}

function checkCombinations({ tag, tagMessage, reset, branch, from, squash }: PublishOptions): void {
  const refuse = (message: string, hint: string) => {
    throw new GitsnapError("invalid_argument", message, { hint });
  };
  if (tagMessage !== undefined && tag === undefined) {
    refuse("--tag-message needs --tag", "Name the tag, or leave its message out.");
  }
  if (reset && (branch === undefined || from === undefined)) {
    refuse("--reset needs --branch and --from", "As in: --branch update --from main --reset");
  }
  if (reset && squash) {
    refuse("--reset and --squash cannot be used together", "--reset alone leaves one new commit.");
  }
}

function nonEmptyMessage(kind: "commit" | "tag", given: string): string {
  const message = cleanMessage(given, "whitespace");
  if (message === "") throw new GitsnapError("empty_message", `the ${kind} message is empty`);
  return message;
}

function checkDomain(given: string): string {
  const domain = given.trim();
  if (/^[\p{L}\p{M}\p{N}_-]+(\.[\p{L}\p{M}\p{N}_-]+)*\.?$/u.test(domain)) return domain;
  throw new GitsnapError("invalid_argument", `invalid --cname '${printable(given)}'`, {
    hint: "Give one domain, such as www.example.com, without https:// or a path.",
  });
}
