/** `config edit`: opens a config file in the user's editor. */
import { GitsnapError } from "../../base/error.ts";
import { chooseFile } from "../../ops/config.ts";
import type { ConfigLocation } from "../../ops/config/types.ts";
import { lstat } from "../../system/files.ts";
import { replaceFile } from "../../system/pending_file.ts";
import { editorCommand, runEditor } from "../commit/editor.ts";
import type { Session } from "../session.ts";

const NEW_GLOBAL_FILE = `# Your own Git settings, for every repository.
[user]
# Fill in these lines, and remove their '#':
#\tname =
#\temail =
`;

const HINT = "Choose an editor in core.editor or EDITOR, or use 'gitsnap config set'.";

export async function editInEditor(session: Session, location: ConfigLocation): Promise<void> {
  const { path: file } = chooseFile(
    { repo: session.repoIfAny, context: session.context },
    location,
  );
  const command = editorCommand(session);
  if (command === undefined) {
    throw new GitsnapError("program_failed", "there is no editor", { hint: HINT });
  }
  if (location.scope === "global" && !lstat(file)) replaceFile(file, NEW_GLOBAL_FILE);
  await runEditor(session, command, { file }, HINT);
  await session.report({ file });
}
