/** Runs the program in `merge.<name>.driver`. */
import { basename } from "@std/path";
import { GitsnapError } from "../../../base/error.ts";
import { enforceLimit, LIMITS } from "../../../base/limits.ts";
import type { DriverInput, DriverOutput } from "../../../history/merge/types.ts";
import { expandPlaceholders, inRepository } from "../../../store/programs.ts";
import type { Repository } from "../../../store/repository.ts";
import { readFile, stat } from "../../../system/files.ts";
import { PendingFile } from "../../../system/pending_file.ts";
import { relayProgram, shellCommand } from "../../../system/program.ts";

/** A shell gives more than this for a program that a signal ended. */
const LAST_CONFLICT_CODE = 128;

export async function runMergeDriver(
  repo: Repository,
  { name, program, path }: { name: string; program: string; path: string },
  { contents, labels, markerSize }: DriverInput,
): Promise<DriverOutput> {
  const options = inRepository(repo);
  using stack = new DisposableStack();
  // As in git, the files lie where the program runs, so that their names need no quotes.
  const files = contents.map((data) => {
    const file = stack.use(PendingFile.create(options.cwd!, ".merge_file_", 0o600));
    file.write(data).close();
    return file.path;
  });
  const [O, A, B] = files.map((file) => basename(file));
  const [S, X, Y] = labels;
  const command = expandPlaceholders(program, { P: path, S, X, Y }, {
    O,
    A,
    B,
    L: `${markerSize}`,
  });
  const code = await relayProgram(repo.context, shellCommand(`exec 2>&1\n${command}`), options);
  enforceLimit(
    `the size of the merged '${path}'`,
    stat(files[1])?.size ?? 0,
    LIMITS.objectInMemory,
  );
  const data = code <= LAST_CONFLICT_CODE && readFile(files[1]);
  if (data) return { data, isClean: code === 0 };
  const problem = code > LAST_CONFLICT_CODE ? `it exited with ${code}` : "it left no result";
  throw new GitsnapError(
    "program_failed",
    `the merge driver '${name}' failed on '${path}': ${problem}`,
    {
      hint: `Check the program in merge.${name}.driver, then run the command again.`,
      data: { path },
    },
  );
}
