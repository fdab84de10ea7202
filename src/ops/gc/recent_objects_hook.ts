import { GitsnapError } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { stringValue } from "../../store/config/config.ts";
import type { Repository } from "../../store/repository.ts";
import { runProgram, shellCommand } from "../../system/program.ts";

const KEY = "gc.recentObjectsHook";

/** The objects that the `gc.recentObjectsHook` commands want kept, however old they are. */
export async function askForRecentObjects(repo: Repository): Promise<Oid[]> {
  const { config, context, hash } = repo;
  let oids: Oid[] = [];
  for (const entry of config.entriesOf(KEY)) {
    if (!config.mayRun(entry)) throw hookFailure("may not run");
    const { exitCode, stdout, stderr } = await runProgram(
      context,
      shellCommand(stringValue(entry)),
      { cwd: repo.worktree ?? repo.gitDir },
    );
    if (stderr.length > 0) context.notice("program", decodeText(stderr).trimEnd());
    if (exitCode !== 0) throw hookFailure(`ended with exit code ${exitCode}`);
    oids = oids.concat(decodeText(stdout).toLowerCase().split(/\r?\n/).filter(Boolean));
  }
  if (oids.every((oid) => hash.isOid(oid))) return oids;
  throw hookFailure("printed a line that is no full object id");
}

function hookFailure(problem: string): GitsnapError {
  return new GitsnapError("hook_failed", `${KEY} ${problem}`, {
    hint: "No object was removed, since it is not known which to keep. Repair or unset the hook.",
    data: { hook: KEY },
  });
}
