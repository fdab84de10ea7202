/** `cat-file --batch` and `--batch-check`: a name on each line in, an answer for each out. */
import { hasCode, unsupported } from "../../base/error.ts";
import { readReplacements } from "../../history/walk/replacements.ts";
import { findStoredObject, type StoredObject } from "../../ops/cat_file.ts";
import { arrivingLines } from "../input/lines.ts";
import { toJson } from "../output.ts";
import type { Session } from "../session.ts";
import { withContent, writeContent } from "./object_content.ts";

export const BATCH_FORMAT = "%(objectname) %(objecttype) %(objectsize)";

const FIELD = /%%|%\(([^)]*)\)/g;
const FIELDS = new Map<string, (object: StoredObject, rest: string) => string>([
  ["objectname", ({ oid }) => oid],
  ["objecttype", ({ type }) => type],
  ["objectsize", ({ size }) => `${size}`],
  ["rest", (_, rest) => rest],
]);

export async function runBatch(
  session: Session,
  format: string,
  hasContent: boolean,
): Promise<void> {
  for (const [field, name] of format.matchAll(FIELD)) {
    if (name === undefined || FIELDS.has(name)) continue;
    throw unsupported(`the field ${field}`, `Use ${[...FIELDS.keys()].join(", ")}.`);
  }
  const { repo, out } = session;
  const replacements = readReplacements(repo);

  async function answer(line: string): Promise<void> {
    const [name, rest = ""] = format.includes("%(rest)") ? line.split(/[ \t]+(.*)/s) : [line];
    const found = await findStoredObject(repo, { object: name }, replacements).catch(problemOf);
    if (typeof found === "string") {
      return out.line(session.json ? toJson({ name, problem: found }) : `${name} ${found}`);
    }
    if (session.json) return out.line(toJson(hasContent ? await withContent(found) : found));
    out.line(format.replace(FIELD, (_, field) => FIELDS.get(field)?.(found, rest) ?? "%"));
    if (!hasContent) return;
    await writeContent(found, out);
    out.line();
  }

  for await (const lines of arrivingLines(Deno.stdin.readable)) {
    for (const line of lines) {
      await answer(line);
      await out.drain();
    }
    // The caller may be waiting for these answers before it asks again.
    await out.flush();
  }
}

function problemOf(error: unknown): string {
  if (hasCode(error, "ambiguous_revision")) return "ambiguous";
  if (hasCode(error, "bad_revision", "missing_object", "no_commits")) return "missing";
  throw error;
}
