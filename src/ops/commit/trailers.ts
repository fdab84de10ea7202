/** `commit --trailer`: adds trailers by the rules that `git-interpret-trailers` documents. */
import { GitsnapError } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import {
  encodeTrailer,
  findAlias,
  parseTrailer,
  type Trailer,
  trailerLines,
} from "../../format/object/trailers.ts";
import type { Config } from "../../store/config/config.ts";
import { trailerSyntax } from "../../store/config/trailers.ts";
import type { Repository } from "../../store/repository.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import { commentCharFor } from "../shared/commit/edit_message.ts";

const IF_EXISTS = [
  "addIfDifferentNeighbor",
  "addIfDifferent",
  "add",
  "replace",
  "doNothing",
] as const;

/** A trailer, or a line among the trailers that is none. */
type Line = Trailer | { key?: undefined; value: string };

interface Addition extends Trailer {
  /** The subsection of `trailer.*` that applies. */
  alias?: string;
}

export async function addTrailers(
  repo: Repository,
  message: string,
  typed: readonly string[],
): Promise<string> {
  const { config } = repo;
  const syntax = trailerSyntax(config);
  const { separators, aliases } = syntax;
  function withAlias({ key, value }: Trailer): Addition {
    const alias = findAlias(aliases, key);
    return { key: alias?.key ?? key, value, alias: alias?.name };
  }
  const commentChar = commentCharFor(repo, message);
  const all = message === "" ? [] : message.replace(/\n$/, "").split("\n");
  const end = all.findLastIndex((line) => line !== "" && !line.startsWith(commentChar)) + 1;
  const block = trailerLines(all.slice(0, end).join("\n"), syntax);
  const lines = block.join("\n").split(/\n(?![ \t])/).filter(Boolean).map((text): Line => {
    const trailer = parseTrailer(text, separators);
    return trailer ? withAlias(trailer) : { value: text };
  });

  // An alias with the older `command` adds its trailer unasked.
  const automatic = aliases.filter(({ name }) => config.program(`trailer.${name}.command`))
    .map(({ name, key = name }) => ({ key, value: "", alias: name }));
  const given = typed.map((text) => withAlias(readArgument(text, separators)));
  for (const addition of [...automatic, ...given]) await place(repo, lines, addition);

  const written = lines.map((line) =>
    line.key === undefined ? line.value : encodeTrailer(line, separators)
  );
  const gap = block.length > 0 ? [] : [""];
  return [...all.slice(0, end - block.length), ...gap, ...written, ...all.slice(end), ""].join(
    "\n",
  );
}

function readArgument(text: string, separators: string): Trailer {
  const trailer = parseTrailer(text, `=${separators}`) ?? { key: text.trim(), value: "" };
  if (trailer.key !== "" && !`=${separators}`.includes(trailer.key[0])) return trailer;
  throw new GitsnapError("invalid_argument", `the trailer '${text}' has no key`, {
    hint: "Write it as in --trailer 'Fixes: 12'.",
  });
}

async function place(repo: Repository, lines: Line[], addition: Addition): Promise<void> {
  const { where, ifExists, ifMissing } = rulesFor(repo.config, addition.alias);
  const goesAfter = where === "end" || where === "after";
  const hasKey = ({ key }: Line) => key !== undefined && isSameKey(key, addition.key);
  const same = goesAfter ? lines.findLastIndex(hasKey) : lines.findIndex(hasKey);
  if ((same < 0 ? ifMissing : ifExists) === "doNothing") return;

  const isAtEdge = same < 0 || where === "end" || where === "start";
  const neighbor = isAtEdge ? goesAfter ? lines.length - 1 : 0 : same;
  const value = await valueOf(repo, addition, lines[same]?.value);
  const isRepeat = (line: Line) => hasKey(line) && line.value.toLowerCase() === value.toLowerCase();
  if (same >= 0 && ifExists === "addIfDifferentNeighbor" && isRepeat(lines[neighbor])) return;
  if (ifExists === "addIfDifferent" && lines.some(isRepeat)) return;
  const replaced = ifExists === "replace" ? lines[same] : undefined;
  lines.splice(goesAfter ? neighbor + 1 : neighbor, 0, { key: addition.key, value });
  if (replaced) lines.splice(lines.indexOf(replaced), 1);
}

function rulesFor(config: Config, alias: string | undefined) {
  const rule = <const Word extends string>(name: string, words: readonly Word[]) =>
    (alias === undefined ? undefined : config.choice(`trailer.${alias}.${name}`, words)) ??
      config.choice(`trailer.${name}`, words) ?? words[0];
  return {
    where: rule("where", ["end", "start", "after", "before"]),
    ifExists: rule("ifExists", IF_EXISTS),
    ifMissing: rule("ifMissing", ["add", "doNothing"]),
  };
}

/** As in git, one key need only start with the other. */
function isSameKey(...keys: [string, string]): boolean {
  const [a, b] = keys.map((key) => key.replace(/[^a-z0-9]+$/i, "").toLowerCase());
  return a.startsWith(b) || b.startsWith(a);
}

/** The value as given, or what the alias's command makes of it. */
async function valueOf(
  { config, context, worktree }: Repository,
  { alias, value }: Addition,
  present = "",
): Promise<string> {
  if (alias === undefined) return value;
  const argument = value || present;
  const cmd = config.program(`trailer.${alias}.cmd`);
  const command = cmd ??
    config.program(`trailer.${alias}.command`)?.replace("$ARG", () => argument);
  if (!command) return value;
  const { exitCode, stdout } = await runProgram(
    context,
    shellCommand(command, cmd ? [argument] : []),
    {
      cwd: worktree,
      stderr: "inherit",
    },
  );
  if (exitCode === 0) return decodeText(stdout).trim();
  context.notice("warning", `the command for the trailer '${alias}' ended with ${exitCode}`);
  return "";
}
