/** The table that a push prints, for people and with `--porcelain`. */
import { printable } from "../../base/text.ts";
import { BRANCHES, displayRefName, TAGS } from "../../format/refs/name.ts";
import type {
  PushDestination,
  PushedRef,
  PushResult,
  PushStatus,
} from "../../ops/shared/push/types.ts";
import { setsUpRebase } from "../../store/config/remotes.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import { newUpstreamText } from "../branch/upstream_text.ts";
import type { Session } from "../session.ts";

export interface PushStyle {
  quiet?: boolean;
  verbose?: boolean;
  porcelain?: boolean;
  dryRun?: boolean;
}

const FLAGS: Record<PushStatus, string> = {
  upToDate: "=",
  created: "*",
  updated: " ",
  forced: "+",
  deleted: "-",
  rejected: "!",
  remoteRejected: "!",
};

export function printPush(session: Session, result: PushResult, style: PushStyle): void {
  for (const { path, result: { destinations } } of style.quiet ? [] : result.submodules ?? []) {
    session.say(`Pushing submodule '${printable(path)}'`);
    for (const it of destinations) printDestination(session, it, { ...style, porcelain: false });
  }
  for (const destination of result.destinations) {
    printDestination(session, destination, style);
    for (const { upstreamOf, name } of style.quiet ? [] : destination.refs) {
      if (upstreamOf === undefined) continue;
      const rebase = setsUpRebase(session.config, "remote");
      const upstream = { remote: result.remote, remoteRef: name, rebase };
      session.out.line(newUpstreamText(upstreamOf, upstream, style.dryRun));
    }
    if (style.porcelain) session.out.line("Done");
  }
}

function printDestination(
  session: Session,
  { url, refs }: PushDestination,
  style: PushStyle,
): void {
  const group = ({ status }: PushedRef) =>
    status === "upToDate" ? 0 : FLAGS[status] === "!" ? 2 : 1;
  if (style.quiet && refs.every((ref) => group(ref) < 2)) return;
  const shown = refs.filter((ref) => style.verbose || style.porcelain || group(ref) > 0)
    .sort((a, b) => group(a) - group(b));
  const ids = new ShortIds(session.repo);
  const rows = shown.map((ref) => ({ ref, flag: FLAGS[ref.status], ...describe(ref, ids) }));
  const width = rows.reduce((most, { summary }) => Math.max(most, summary.length), 17);
  const print = (line: string) => style.porcelain ? session.out.line(line) : session.say(line);

  if (rows.length > 0) print(`To ${url}`);
  for (const { ref: { source, name }, flag, summary, note } of rows) {
    const short = (source ? `${displayRefName(source)} -> ` : "") + displayRefName(name);
    print(
      style.porcelain
        ? `${flag}\t${source ?? ""}:${name}\t${summary}${note}`
        : ` ${flag} ${summary.padEnd(width)} ${short}${note}`,
    );
  }
  if (!style.porcelain && refs.every((ref) => group(ref) === 0)) print("Everything up-to-date");
}

function describe(ref: PushedRef, ids: ShortIds): { summary: string; note: string } {
  const { status, name, from, to, reason } = ref;
  const kind = name.startsWith(TAGS) ? "tag" : name.startsWith(BRANCHES) ? "branch" : "reference";
  const range = (dots: string) => ids.shorten(from!) + dots + ids.shorten(to!);
  if (status === "updated") return { summary: range(".."), note: "" };
  if (status === "forced") return { summary: range("..."), note: " (forced update)" };
  const words = {
    upToDate: "up to date",
    created: `new ${kind}`,
    deleted: "deleted",
    rejected: "rejected",
    remoteRejected: "remote rejected",
  };
  return { summary: `[${words[status]}]`, note: reason ? ` (${reason})` : "" };
}
