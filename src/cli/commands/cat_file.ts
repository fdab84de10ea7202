import { GitsnapError, hasCode } from "../../base/error.ts";
import { isObjectType } from "../../format/object/object.ts";
import { typeOfMode } from "../../format/object/tree.ts";
import { catFile } from "../../ops/cat_file.ts";
import { BATCH_FORMAT, runBatch } from "../objects/cat_file_batch.ts";
import { defineCommand } from "../command.ts";
import { usageError } from "../flags.ts";
import { withContent, writeContent } from "../objects/object_content.ts";
import type { Session } from "../session.ts";

const MODE_WORDS = { t: "type", s: "size", p: "pretty", e: "exists" } as const;

export default defineCommand({
  summary: "Print an object, or its type or size",
  usage: [
    "(-t | -s | -p | -e) <object>",
    "(type | size | pretty) <object>",
    "(blob | tree | commit | tag) <object>",
    "(--batch | --batch-check)[=<format>]",
  ],
  description: `Given a type, it follows tags and commits to an object of that type, and prints it
    as it is stored.

    The batch modes answer each line of standard input as it comes; under --json with one line of
    JSON each. A format may hold %(objectname), %(objecttype), %(objectsize) and %(rest).`,
  flags: {
    t: { help: "Print the type" },
    s: { help: "Print the size in bytes" },
    p: { help: "Print the content, and a tree as a list" },
    e: { help: "Exit with 0 if the object exists, else 1" },
    batch: { value: "format", implied: BATCH_FORMAT, help: "Describe and print each object named" },
    "batch-check": { value: "format", implied: BATCH_FORMAT, help: "Describe each object named" },
  },
  arity: [0, 2],
  examples: [
    ["cat-file -p HEAD", "Print the current commit as it is stored"],
    ["cat-file size HEAD:README.md", "Print the size of a committed file"],
  ],
  run({ flags, args }, session) {
    const flagged = Object.entries(MODE_WORDS).filter(([flag]) => flag in flags);
    const words = [...flagged.map(([, word]) => word), ...args];
    const formats = [flags.batch, flags["batch-check"]].filter((format) => format !== undefined);
    if (formats.length === 1 && words.length === 0) {
      return runBatch(session, formats[0], flags.batch !== undefined);
    }
    if (formats.length > 0 || words.length !== 2 || flagged.length > 1) {
      throw usageError("give one mode and one object, or one batch mode alone");
    }
    return flags.e ? testExistence(session, words[1]) : print(session, words[0], words[1]);
  },
});

async function testExistence(session: Session, object: string): Promise<number> {
  const exists = await catFile(session.repo, { object }).then(() => true, (error) => {
    if (hasCode(error, "missing_object")) return false;
    throw error;
  });
  await session.report(exists);
  return exists ? 0 : 1;
}

async function print(session: Session, mode: string, name: string): Promise<void> {
  const { repo, out } = session;
  if (!isObjectType(mode) && !["type", "size", "pretty"].includes(mode)) {
    throw new GitsnapError("invalid_argument", `'${mode}' is neither a type nor a mode`, {
      hint: "Use blob, tree, commit or tag; or type, size or pretty.",
    });
  }
  const object = await catFile(repo, { object: name, type: isObjectType(mode) ? mode : undefined });
  if (mode === "type" || mode === "size") {
    return session.report(object, () => out.line(`${object[mode]}`));
  }
  if (session.json) return session.report(await withContent(object));
  if (mode !== "pretty" || object.type !== "tree") return writeContent(object, out);
  for (const { mode, oid, name } of await repo.objects.readTree(object.oid)) {
    out.line(`${mode} ${typeOfMode(mode)} ${oid}\t${session.quote(name)}`);
  }
}
