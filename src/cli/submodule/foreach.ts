import { join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { listSubmodules } from "../../ops/submodule.ts";
import { encodeParameters } from "../../store/config/environment.ts";
import { withoutRepository } from "../../store/repository.ts";
import { pathBelow } from "../../system/paths.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import { shellCommand, startProgram } from "../../system/program.ts";
import { usageError } from "../flags.ts";
import { runInForeground } from "../foreground.ts";
import type { Session } from "../session.ts";
import { displayPath } from "./event_text.ts";

/** Names and paths reach the command as variables, and never as shell text. */
export async function runInEachSubmodule(
  session: Session,
  [command, ...args]: readonly string[],
  { recursive, quiet }: { recursive?: boolean; quiet?: boolean },
): Promise<void> {
  if (session.json) {
    throw usageError("'submodule foreach' has no JSON: the output is the command's");
  }
  const { repo, out } = session;
  for await (const submodule of listSubmodules(repo, { recursive })) {
    if (!submodule.head) continue;
    const cwd = join(repo.worktree!, submodule.path);
    const [path, shown] = [
      pathBelow(submodule.superproject, cwd),
      displayPath(session, submodule.path),
    ];
    if (!quiet) out.line(`Entering '${printable(shown)}'`);
    await out.flush();
    if (command === undefined) continue;
    const env = {
      name: submodule.name,
      sm_path: path,
      displaypath: shown,
      sha1: submodule.recorded,
      toplevel: submodule.superproject,
      // Windows would take `path` for PATH.
      ...!IS_WINDOWS && { path },
      GIT_CONFIG_PARAMETERS: encodeParameters(session.context),
    };
    // A lone word may be one of the shell's own, such as `:`.
    const program = shellCommand(args.length === 0 ? `${command} ` : command, args);
    const streams = { stdin: "inherit", stdout: "inherit", stderr: "inherit" } as const;
    const child = startProgram(withoutRepository(session.context), program, {
      cwd,
      env,
      ...streams,
    });
    const { code } = await runInForeground(child.status);
    if (code === 0) continue;
    throw new GitsnapError(
      "program_failed",
      `the command ended with ${code} in '${printable(shown)}'`,
      {
        hint: "To go on after a failure, end the command with '|| :'.",
        data: { submodule: submodule.path },
      },
    );
  }
}
