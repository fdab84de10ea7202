import { GitsnapError } from "../../base/error.ts";
import { writeCommit } from "../../ops/write.ts";
import { defineCommand } from "../command.ts";
import { givenMessage } from "../commit/message.ts";
import { SIGN_FLAGS, signChoice } from "../commit/sign_flags.ts";

export default defineCommand({
  summary: "Store a commit of a tree, and print its id",
  usage: ["[-p <parent>]... [-m <text> | -F <file>]... [-S[<key>]] <tree>"],
  description: "Without -m or -F the message is read from standard input. It is stored as it is. " +
    "No ref moves, and no hook runs.",
  flags: {
    p: { value: "parent", repeat: true, help: "A parent commit" },
    m: { value: "text", repeat: true, help: "A paragraph of the message" },
    F: { value: "file", repeat: true, help: "Read a paragraph from a file, or with - from stdin" },
    ...SIGN_FLAGS,
  },
  examples: [[
    'commit-tree -p HEAD -m "Go back" "v1^{tree}"',
    "Make a commit with the files of v1",
  ]],
  async run(input, session) {
    const { flags, order, args } = input;
    if (args.length !== 1) throw new GitsnapError("invalid_argument", "give exactly one tree");
    const [texts, files] = [[...flags.m ?? []], [...flags.F ?? []]];
    let message = "";
    for (const name of order.filter((name) => name === "m" || name === "F")) {
      const source = name === "m" ? { message: [texts.shift()!] } : { file: files.shift() };
      message += (message && "\n") + (await givenMessage(session, source) ?? "");
    }
    if (!flags.m && !flags.F) message = (await givenMessage(session, { file: "-" }))!;
    const oid = await writeCommit(session.repo, {
      tree: args[0],
      parents: flags.p ?? [],
      message,
      verbatim: true,
      sign: signChoice(input),
    });
    await session.report({ oid }, (_, out) => out.line(oid));
  },
});
