/** The formats of `blame` for programs: `--porcelain`, `--line-porcelain` and `--incremental`. */
import type { Oid } from "../../format/hash.ts";
import type { Identity } from "../../format/object/identity.ts";
import type { BlameHunk } from "../../ops/blame/types.ts";
import type { Session } from "../session.ts";

export async function printPorcelain(
  session: Session,
  hunks: readonly BlameHunk[],
  repeatsCommits: boolean,
): Promise<void> {
  const commits = Map.groupBy(hunks, ({ oid }) => oid);
  const withSeveralPaths = new Set(
    hunks.filter(({ oid, path }) => path !== commits.get(oid)![0].path).map(({ oid }) => oid),
  );
  await session.reportEach(hunks, (hunk, out) => {
    const { oid, originalLine, line, lines } = hunk;
    const file = fileLines(session, hunk);
    const marks = (["unblamable", "ignored"] as const)
      .filter((mark) => hunk[mark] && marksLines(session, mark)).map((mark) => `${mark}\n`);
    lines.forEach((text, i) => {
      out.line(`${oid} ${originalLine + i} ${line + i}${i === 0 ? ` ${lines.length}` : ""}`);
      if (repeatsCommits || (i === 0 && commits.get(oid)![0] === hunk)) {
        out.write(commitLines(hunk) + file);
      } else if (i === 0 && withSeveralPaths.has(oid)) out.write(file);
      out.write(`${marks.join("")}\t${text}${text.endsWith("\n") ? "" : "\n"}`);
    });
  });
}

export function printIncremental(session: Session, hunks: AsyncIterable<BlameHunk>): Promise<void> {
  const described = new Set<Oid>();
  return session.reportEach(hunks, (hunk, out) => {
    const { oid, originalLine, line, lines } = hunk;
    out.line(`${oid} ${originalLine} ${line} ${lines.length}`);
    out.write((described.has(oid) ? "" : commitLines(hunk)) + fileLines(session, hunk));
    described.add(oid);
    return out.flush();
  });
}

/** Whether the settings ask to mark the lines that an ignored commit changed. */
export function marksLines({ config }: Session, mark: "ignored" | "unblamable"): boolean {
  return mark === "ignored"
    ? config.boolean("blame.markIgnoredLines") ?? false
    : config.boolean("blame.markUnblamableLines") ?? false;
}

function commitLines({ author, committer, summary, boundary }: BlameHunk): string {
  return personLines("author", author) + personLines("committer", committer) +
    `summary ${summary}\n${boundary ? "boundary\n" : ""}`;
}

function personLines(role: string, { name, email, timestamp, timezone }: Identity): string {
  return `${role} ${name}\n${role}-mail <${email}>\n${role}-time ${timestamp}\n${role}-tz ${timezone}\n`;
}

function fileLines(session: Session, { previous, path }: BlameHunk): string {
  const before = previous ? `previous ${previous.oid} ${session.quote(previous.path)}\n` : "";
  return `${before}filename ${session.quote(path)}\n`;
}
