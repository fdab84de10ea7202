import { Mode } from "../../format/object/tree.ts";
import { splitArguments } from "../../history/revision/arguments.ts";
import { show, type ShownObject, type ShownTag, type ShownTree } from "../../ops/show.ts";
import { defineCommand } from "../command.ts";
import { DIFF_FLAGS, readDiffFlags } from "../diff/flags.ts";
import { failOnProblems } from "../diff/printer.ts";
import { MERGE_DIFF_FLAGS, readMergeDiff } from "../log/merge_flags.ts";
import { personLines } from "../log/named_formats.ts";
import { CommitPrinter, escapeForTerminal } from "../log/printer.ts";
import { type CommitStyle, readStyle, STYLE_FLAGS } from "../log/style.ts";
import { withContent, writeContent } from "../objects/object_content.ts";
import type { Session } from "../session.ts";

export default defineCommand({
  summary: "Show a commit with its changes, or a tag, directory or file",
  usage: ["[<options>] [<object>...] [[--] <path>...]"],
  description: "A merge shows the changes that none of its parents had.",
  flags: {
    ...STYLE_FLAGS,
    ...DIFF_FLAGS,
    ...MERGE_DIFF_FLAGS,
    "first-parent": { help: "Compare a merge with its first parent" },
    quiet: { short: "q", help: "Show no changes, unless another flag asks for them" },
  },
  printsData: true,
  examples: [
    ["show --stat", "Show the last commit and the files that it changed"],
    ["show v1.0:README.md", "Print a file as it was in v1.0"],
  ],
  async run(input, session) {
    const { flags } = input;
    const { repo, out } = session;
    const diff = readDiffFlags(input, { patch: !flags.quiet });
    session.useColor("diff", diff.color);
    const style = readStyle(session, input);
    const printer = await CommitPrinter.create(session, style, diff);
    const objects = show(repo, {
      ...await splitArguments(repo, input.args, input.dashDash),
      ...style.details,
      diff: diff.isShown || diff.settings.pickaxe ? diff.settings : undefined,
      textconv: flags["no-textconv"] === false,
      mergeDiff: readMergeDiff(flags) ?? (flags["first-parent"] ? "first-parent" : undefined),
    });
    if (session.json) return session.reportEach(asJson(session, objects), () => {});
    session.usePager("show");
    await session.reportEach(objects, (object) => {
      if (object.type === "commit") return printer.print(object);
      if (object.type === "blob") return writeContent(object, out);
      if (printer.hasPrinted) out.line();
      printer.hasPrinted = true;
      const shown = out.isTerminal ? escapeForTerminal(object) : object;
      out.write(shown.type === "tag" ? tagText(shown, style) : treeText(shown, style));
    });
  },
});

async function* asJson(
  session: Session,
  objects: AsyncIterable<ShownObject>,
): AsyncGenerator<object> {
  for await (const object of objects) {
    if (object.type === "commit") failOnProblems(session, object.diff);
    yield object.type === "blob" ? withContent(object) : object;
  }
}

function tagText({ name, tagger, message }: ShownTag, style: CommitStyle): string {
  const person = tagger && style.format !== "oneline" ? personLines("Tagger", tagger, style) : "";
  return `${style.out.paint("diff.commit", `tag ${name}`)}\n${person}\n${message}`;
}

function treeText({ name, entries }: ShownTree, { out }: CommitStyle): string {
  const lines = entries.map(({ name, mode }) => `${name}${mode === Mode.tree ? "/" : ""}\n`);
  return `${out.paint("diff.commit", `tree ${name}`)}\n\n${lines.join("")}`;
}
