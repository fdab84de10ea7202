/** The lines of `.gitattributes` that put files into LFS. */
import { join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { compilePathPattern } from "../../format/pattern/ignore_file.ts";
import { baseName } from "../../base/repo_path.ts";
import { lockIndex } from "../../store/index/io.ts";
import type { Repository } from "../../store/repository.ts";
import { readUserText } from "../../system/files.ts";
import { replaceFile } from "../../system/pending_file.ts";

const ATTRIBUTES = "filter=lfs diff=lfs merge=lfs -text";
const LFS_LINE = /^[ \t]*([^#\s]\S*)(?=.*[ \t]filter=lfs(?:\s|$))/gm;

/** What {@linkcode trackLfs} did. */
export interface TrackLfsResult {
  /** The patterns that are new. */
  added: string[];
  /** All the LFS patterns in that file, as they are written there. */
  patterns: string[];
}

/** Has files that match `patterns` stored in LFS, through the current directory's `.gitattributes`. */
export async function trackLfs(
  repo: Repository,
  { patterns }: { patterns: readonly string[] },
): Promise<TrackLfsResult> {
  const path = join(repo.requireWorktree(), repo.prefix, ".gitattributes");
  const text = readUserText(path) ?? "";
  const known = [...text.matchAll(LFS_LINE)].map((match) => match[1]);
  const added = [...new Set(patterns)].filter((pattern) => !known.includes(escape(pattern)));
  if (added.length === 0) return { added, patterns: known };
  const lines = added.map(escape);
  const end = text.includes("\r\n") ? "\r\n" : "\n";
  using locked = await lockIndex(repo);
  const start = text === "" || text.endsWith("\n") ? text : text + end;
  replaceFile(path, start + lines.map((line) => `${line} ${ATTRIBUTES}${end}`).join(""));

  // Without their stat data, files that are in Git already are read again by the next `add`.
  const tests = lines.map((line) => compilePathPattern(line, false));
  const directory = repo.prefix && `${repo.prefix}/`;
  const matching = locked.index.startingWith(directory).filter(({ path }) =>
    tests.some((test) => test(path.slice(directory.length), baseName(path), false))
  );
  locked.index.update({
    put: matching.map((entry) => ({ ...entry, stat: { ...entry.stat, size: 0 } })),
  });
  await locked.commit();
  return { added, patterns: [...known, ...lines] };
}

function escape(pattern: string): string {
  const line = pattern.replace(/^\.\//, "").replaceAll(" ", "[[:space:]]").replaceAll("#", "\\#");
  const coversGitFile = line !== "" && [".gitattributes", ".gitignore", ".gitmodules", ".lfsconfig"]
    .find((name) => !/^\*+$/.test(line) && compilePathPattern(line, false)(name, name, false));
  if (!coversGitFile && /^[^!"\p{Cc}]\P{Cc}*$/u.test(line)) return line;
  const problem = coversGitFile ? `${coversGitFile} must stay in Git` : "it is not a pattern";
  throw new GitsnapError("invalid_argument", `cannot track '${printable(pattern)}': ${problem}`, {
    hint: "Give a pattern such as '*.psd', in quotes.",
  });
}
