/** Git's table of what a fetch did, which goes to standard error. */
import { printable } from "../../base/text.ts";
import { BRANCHES, displayRefName, TAGS } from "../../format/refs/name.ts";
import type { FetchFailure } from "../../ops/fetch.ts";
import { shortUrl, splitRemoteRef } from "../../ops/shared/fetch/fetch_head.ts";
import type { FetchedRef, FetchResult } from "../../ops/shared/fetch/result.ts";
import { ShortIds } from "../../store/objects/abbrev.ts";
import type { Session } from "../session.ts";

const LINE_WIDTH = 80;
/** What a line holds besides the two names. */
const FRAME_WIDTH = 25;

/** Prints a line for each fetched ref. Under `quiet`, only what went wrong is shown. */
export function sayFetched(
  session: Session,
  fetched: FetchResult,
  modes: { quiet?: boolean; verbose?: boolean },
): void {
  sayRefs(session, fetched, modes);
  for (const { path, result, error } of fetched.submodules ?? []) {
    if (!modes.quiet) session.say(`Fetching submodule ${printable(path)}`);
    if (result) sayRefs(session, result, modes);
    if (error) session.say(`error: could not fetch submodule ${printable(path)}: ${error.message}`);
    if (error?.hint) session.say(error.hint.replace(/^/gm, "hint: "));
  }
}

/** As `sayFetched`, for a result of `fetchAll`. */
export async function sayFetchedOrFailed(
  session: Session,
  result: FetchResult | FetchFailure,
  modes: { quiet?: boolean; verbose?: boolean },
  isOneOfSeveral: boolean,
): Promise<void> {
  if (!modes.quiet && isOneOfSeveral) session.out.line(`Fetching ${result.remote}`);
  await session.out.flush();
  if ("refs" in result) return sayFetched(session, result, modes);
  session.say(`error: could not fetch ${result.remote}: ${result.error.message}`);
  if (result.error.hint) session.say(result.error.hint.replace(/^/gm, "hint: "));
}

function sayRefs(
  session: Session,
  { url, refs }: FetchResult,
  modes: { quiet?: boolean; verbose?: boolean },
): void {
  const shown = refs.filter(({ status, reason }) =>
    modes.quiet ? reason : modes.verbose || status !== "up-to-date"
  );
  if (shown.length === 0) return;
  const ids = new ShortIds(session.repo);
  const nameWidth = shown.reduce((width, ref) => {
    const [from, to] = names(ref);
    const counts = ref.localRef && FRAME_WIDTH + from.length + to.length < LINE_WIDTH;
    return counts ? Math.max(width, from.length) : width;
  }, 10);
  const lines = shown.map((ref) => {
    const [[flag, summary, note], [from, to]] = [summarize(ref, ids), names(ref)];
    const columns = [flag, summary.padEnd(2 * ids.defaultLength + 3), from.padEnd(nameWidth)];
    return ` ${columns.join(" ")} -> ${to}${note ? `  (${note})` : ""}`;
  });
  session.say(`From ${shortUrl(url)}\n${lines.join("\n")}`);
  if (shown.some(({ status }) => status === "failed")) {
    session.say("hint: If an old remote-tracking ref is in the way, fetch with --prune.");
  }
}

function names({ remoteRef = "(none)", localRef = "FETCH_HEAD" }: FetchedRef): string[] {
  return [displayRefName(remoteRef), displayRefName(localRef)];
}

function summarize(ref: FetchedRef, ids: ShortIds): [flag: string, summary: string, note?: string] {
  const { remoteRef = "", localRef = "", reason } = ref;
  const range = (dots: string) => ids.shorten(ref.oldOid!) + dots + ids.shorten(ref.oid!);
  switch (ref.status) {
    case "fetched":
      return ["*", splitRemoteRef(remoteRef).kind || "branch"];
    case "up-to-date":
      return ["=", "[up to date]"];
    case "new":
      if (remoteRef.startsWith(TAGS)) return ["*", "[new tag]"];
      return ["*", remoteRef.startsWith(BRANCHES) ? "[new branch]" : "[new ref]"];
    case "fast-forward":
      return [" ", range("..")];
    case "forced":
      if (localRef.startsWith(TAGS)) return ["t", "[tag update]"];
      return ["+", range("..."), "forced update"];
    case "pruned":
      return ["-", "[deleted]"];
    case "rejected":
    case "failed":
      return ["!", `[${ref.status}]`, reason];
  }
}
