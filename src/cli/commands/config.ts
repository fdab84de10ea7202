import { getConfig, renameConfigSection, setConfig } from "../../ops/config.ts";
import { defineCommand } from "../command.ts";
import { CONFIG_FLAGS, CONFIG_SUBCOMMANDS, parseConfigRequest } from "../config/request.ts";
import { printConfigEntries } from "../config/text.ts";
import type { Parsed } from "../flags.ts";
import type { Session } from "../session.ts";

type Input = Parsed<typeof CONFIG_FLAGS>;

export default defineCommand({
  summary: "Read and change settings",
  usage: [
    "list [<options>]",
    "get [<options>] <name>",
    "set [<options>] <name> <value>",
    "unset [<options>] <name>",
    "rename-section <name> <new-name>",
    "remove-section <name>",
    "edit [<options>]",
    "[<options>] <name> [<value> [<value-pattern>]]",
  ],
  description:
    "Reading looks at every file, and writing changes the repository's own, unless one " +
    "is chosen. Edits keep comments and order. A value may begin with a dash; put '--' before " +
    "one that is spelled like an option of this command.\n\n" +
    "It ends with 1 when a key has no value, and with 5 when there is nothing to unset or " +
    "several values stand where one was expected.",
  flags: CONFIG_FLAGS,
  subcommands: Object.fromEntries(
    Object.entries(CONFIG_SUBCOMMANDS).map(([name, form]) => [
      name,
      { ...form, run: (input: Input, session: Session) => run(input, session, name) },
    ]),
  ),
  // A value or a pattern follows the key.
  takesText: (args) => args.length > (Object.hasOwn(CONFIG_SUBCOMMANDS, args[0]) ? 1 : 0),
  printsData: true,
  examples: [
    ['config set --global user.name "Ada Lovelace"', "Say who you are"],
    ["config get remote.origin.url", "Print one setting"],
    ["config list --show-origin", "Print every setting, and the file that it comes from"],
  ],
  exitCodes: {
    already_exists: 5,
    locked: 255,
    program_failed: 1,
    invalid_argument: ({ data }) => "pattern" in data ? 6 : "incompleteKey" in data ? 2 : 1,
  },
  run,
});

async function run(
  input: Input,
  session: Session,
  subcommand?: string,
): Promise<number | void> {
  const request = parseConfigRequest(input, session.context, subcommand);
  const source = session.repoIfAny ?? session.context.options;
  if (request.action === "set") {
    const result = setConfig(source, request.options);
    await session.report(result);
    if (request.options.value === null && result.matched === 0) return 5;
  } else if (request.action === "edit") {
    await (await import("../config/edit.ts")).editInEditor(session, request.options);
  } else if (request.action === "rename") {
    await session.report(renameConfigSection(source, request.options));
  } else {
    const entries = getConfig(source, request.options);
    await session.report(entries, () => printConfigEntries(session, entries, request.layout));
    if (entries.length === 0 && request.options.key !== undefined) return 1;
  }
}
