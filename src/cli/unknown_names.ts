/** Explains an unknown command, flag or ref: as one of git's that gitsnap lacks, or as a typo. */
import { GitsnapError } from "../base/error.ts";
import type { Repository } from "../store/repository.ts";
import { LACKING_COMMANDS, LACKING_FLAGS } from "./git_names.ts";
import { COMMAND_NAMES } from "./registry.ts";
import type { Session } from "./session.ts";
import { closestWords, didYouMean } from "./suggestions.ts";

const MOST_SUGGESTIONS = 3;

const split = (text: string) => text.trim().split(/\s+/);

export const GIT_ONLY_COMMANDS: readonly string[] = split(LACKING_COMMANDS)
  .filter((name) => !COMMAND_NAMES.includes(name));

export function unknownCommand(name: string): GitsnapError {
  const isGitOnly = GIT_ONLY_COMMANDS.includes(name);
  const suggestions = isGitOnly ? [] : closestWords(name, COMMAND_NAMES);
  return new GitsnapError("usage", `'${name}' is not a gitsnap command`, {
    hint: isGitOnly
      ? `It is one of git's that gitsnap lacks. Use 'git ${name}': it works on the same repository.`
      : didYouMean(suggestions),
    data: { command: name, suggestions },
  });
}

/** `error`, or a better one where it is about a flag of git's or a name that is close to a ref's. */
export function explainUnknownName(
  error: GitsnapError,
  command: string | undefined,
  words: readonly string[],
  session: Session | undefined,
): GitsnapError {
  const { code, data } = error;
  if (code === "usage") {
    return typeof data.option === "string" && lackingFlag(data.option, command) || error;
  }
  // Without `--`, checkout takes what is no revision for a path.
  const isTakenForPath = command === "checkout" && !words.includes("--");
  const typed = data.revision ?? (isTakenForPath && Array.isArray(data.paths) && data.paths[0]);
  try {
    return typeof typed === "string" && session ? withCloseRefs(error, typed, session.repo) : error;
  } catch {
    // Refs that cannot be read must not hide the first error.
    return error;
  }
}

/** The refusal of `option`, if git documents it for `command` or, without one, for itself. */
function lackingFlag(option: string, command = "git"): GitsnapError | undefined {
  const flag = option.replace(/^--(no-(?=..))?(?=..)|^-/, "");
  const isGits = LACKING_FLAGS.split(";").map((row) => row.split(":").map(split))
    .some(([commands, flags]) => commands.includes(command) && flags.includes(flag));
  if (!isGits) return undefined;
  const help = command === "git" ? "help --all" : `${command} --help`;
  return new GitsnapError("usage", `git's option '${option}' is not supported`, {
    hint: `Use git for this. 'gitsnap ${help}' lists the options that gitsnap has.`,
    data: { option, unsupported: true },
  });
}

/** `error`, with a hint at the branch or tag that the revision `typed` is close to. */
function withCloseRefs(error: GitsnapError, typed: string, repo: Repository): GitsnapError {
  // A remote's branch also goes by its plain name, which `switch` and `checkout` take.
  const names = repo.refs.list().flatMap(({ name }) =>
    /^refs\/(?:heads|tags)\/(.+)|^refs\/remotes\/([^/]+\/(.+))/s.exec(name)?.slice(1) ?? []
  );
  const known = [...new Set(["HEAD", ...names.filter(Boolean)])];
  // Of a range or a path in a revision, only the names count.
  const unknown = typed.split(/\.{2,3}/).map((side) => /^\^?([^~^:@]*)/.exec(side)![1])
    .find((name) => name !== "" && !known.includes(name));
  const meant = unknown ? closestWords(unknown, known) : [];
  if (meant.length === 0 || meant.length > MOST_SUGGESTIONS) return error;
  return new GitsnapError(error.code, error.message, {
    hint: [didYouMean(meant), error.hint].filter(Boolean).join("\n"),
    data: { ...error.data, suggestions: meant },
    cause: error,
  });
}
