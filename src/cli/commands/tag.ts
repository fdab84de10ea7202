import { byteLength } from "../../base/text.ts";
import { TAGS } from "../../format/refs/name.ts";
import { createTag, deleteTags, listTags, type TagInfo } from "../../ops/tag.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import { chooseColumns, COLUMN_FLAG, inColumns } from "../columns.ts";
import { defineCommand } from "../command.ts";
import { userEditor } from "../commit/editor.ts";
import { givenMessage, MESSAGE_FLAGS } from "../commit/message.ts";
import { usageError } from "../flags.ts";
import { reportDeletion } from "../refs/delete_text.ts";
import {
  asksForList,
  REF_COLOR_FLAG,
  REF_FILTER_FLAGS,
  refFilterOf,
} from "../refs/filter_flags.ts";

export default defineCommand({
  summary: "Create, list, verify or delete tags",
  usage: [
    "[-a | -s] [-f] [-m <text> | -F <file>] <name> [<revision>]",
    "[-l] [-n[<lines>]] [<options>] [<pattern>...]",
    "(-d | -v) <name>...",
  ],
  description: "A tag with a message is annotated: an object that records who made it and when. " +
    "Annotated tags are signed when GITSNAP_SIGNING_KEY or tag.gpgSign is set.",
  flags: {
    annotate: { short: "a", help: "Make an annotated tag" },
    ...MESSAGE_FLAGS,
    cleanup: {
      ...MESSAGE_FLAGS.cleanup,
      choices: ["strip", "whitespace", "verbatim"],
      negated: "strip",
    },
    sign: { short: "s", help: "Make a signed tag; --no-sign does not" },
    "local-user": { short: "u", value: "key", help: "Sign with this key" },
    force: { short: "f", help: "Replace a tag that exists" },
    delete: { short: "d", help: "Delete the tags" },
    verify: { short: "v", help: "Check the signatures of the tags" },
    ...REF_FILTER_FLAGS,
    color: REF_COLOR_FLAG,
    column: COLUMN_FLAG,
    n: { value: "lines", implied: "1", number: true, help: "List with lines of each message" },
  },
  examples: [
    ['tag -m "First release" v1.0.0', "Make an annotated tag at HEAD"],
    ['tag -l "v1.*" --sort=-version:refname', "List versions, newest first"],
  ],
  exitCodes: { empty_message: 128 },
  async run({ flags, args }, session) {
    const { repo } = session;
    const message = await givenMessage(session, flags);
    const isAnnotated = flags.annotate || flags.sign || flags["local-user"] || flags.edit ||
      message !== undefined;
    const lists = asksForList(flags) || flags.n !== undefined ||
      (!args.length && !flags.delete && !flags.verify);
    if (
      [isAnnotated || flags.force, lists, flags.delete, flags.verify].filter(Boolean).length > 1
    ) {
      throw usageError("give a name to create, or list, verify or delete, but only one of these");
    }
    if (flags.verify) {
      if (flags.format !== undefined) throw usageError("--format cannot be used with --verify");
      return (await import("../refs/verify_text.ts")).reportVerification(session, args);
    }
    if (flags.delete) {
      const result = await deleteTags(repo, { names: args });
      return reportDeletion(session, result, (name, id) => `Deleted tag '${name}' (was ${id})`);
    }
    if (lists) {
      const tags = await listTags(repo, { ...refFilterOf(flags, args), messages: !!flags.n });
      session.usePager("tag");
      const columns = !flags.n && !session.json && chooseColumns(session, "tag", flags.column);
      if (flags.format !== undefined) {
        const { reportFormatted } = await import("../refs/format.ts");
        session.useColor("ui", flags.color);
        const { format, "omit-empty": omitsEmpty } = flags;
        const style = { format, omitsEmpty, columns: columns || undefined, columnGap: 2 };
        return reportFormatted(
          session,
          tags,
          ({ name, oid }) => ({ name: TAGS + name, oid }),
          style,
        );
      }
      if (columns) {
        const lines = inColumns(tags.map(({ name }) => name), columns, 2);
        return session.reportEach(lines, (line, out) => out.line(line));
      }
      return session.reportEach(tags, (tag, out) => out.line(tagLine(tag, flags.n)));
    }
    if (args.length > 2) throw usageError("too many arguments: give a name and one revision");

    const [name, target] = args;
    const isForced = !flags.annotate && isAnnotated &&
      repo.config.boolean("tag.forceSignAnnotated");
    const sign = flags["local-user"] ?? flags.sign ??
      (isForced || repo.config.boolean("tag.gpgSign") || undefined);
    const edits = (isAnnotated || sign) && (flags.edit || message === undefined);
    const editor = edits ? userEditor(session, () => `Tag: ${name}`) : undefined;
    const { force, cleanup } = flags;
    const result = await createTag(repo, { name, target, message, editor, cleanup, sign, force });
    return session.report(result, ({ oid, previous = oid }, out) => {
      if (previous === oid) return;
      out.line(`Updated tag '${name}' (was ${new ShortIds(repo).shorten(previous)})`);
    });
  },
});

function tagLine({ name, message }: TagInfo, lineCount = 0): string {
  if (message === undefined) return name;
  const lines = message.replace(/^\n+|\n$/g, "").split("\n", lineCount);
  return `${name}${" ".repeat(Math.max(0, 15 - byteLength(name)))} ${lines.join("\n    ")}`;
}
