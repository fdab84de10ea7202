import { GitsnapError } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import { decodeTextFile } from "../../format/text_file.ts";
import { optionalPath } from "../../store/config/config.ts";
import type { FlagValues } from "../flags.ts";
import { readFileOrStdin } from "./file.ts";
import { pathOnLine, splitLines } from "./lines.ts";
import type { Session } from "../session.ts";

export const PATHSPEC_FILE_FLAGS = {
  "pathspec-from-file": { value: "file", help: "Read pathspecs from a file, or with - from stdin" },
  "pathspec-file-nul": { help: "Those pathspecs end in NUL, and are not quoted" },
} as const;

/** The pathspecs in `args`, or in the file that the flags name. */
export async function readPathspecs(
  session: Session,
  flags: FlagValues<typeof PATHSPEC_FILE_FLAGS>,
  args: string[],
): Promise<string[]> {
  const { "pathspec-from-file": named, "pathspec-file-nul": usesNul } = flags;
  const file = named && optionalPath(named, session.context);
  if (file === undefined && !usesNul) return args;
  if (file === undefined || args.length > 0) {
    const problem = file === undefined
      ? "--pathspec-file-nul needs --pathspec-from-file"
      : "--pathspec-from-file and pathspec arguments cannot be used together";
    throw new GitsnapError("invalid_argument", problem);
  }
  const bytes = await readFileOrStdin(session, file, "pathspec file");
  if (usesNul) return splitLines(decodeText(bytes), true);
  return splitLines(decodeTextFile(bytes, file, session.context)).map(pathOnLine);
}
