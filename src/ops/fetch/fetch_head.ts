/**
 * FETCH_HEAD lists what the last fetch brought, those refs first that a pull would merge:
 *
 *     <id> TAB [not-for-merge] TAB branch 'main' of <url>
 *
 * @module
 */
import { join } from "@std/path";
import type { Repository } from "../../store/repository.ts";
import { readText } from "../../system/files.ts";
import { PendingFile } from "../../system/pending_file.ts";
import type { FetchedRef } from "./result.ts";

const KINDS: Record<string, string> = {
  heads: "branch",
  tags: "tag",
  remotes: "remote-tracking branch",
};

export function writeFetchHead(
  { gitDir }: Repository,
  url: string,
  refs: readonly FetchedRef[],
  options: { append?: boolean },
): void {
  const path = join(gitDir, "FETCH_HEAD");
  const lines = refs.map(({ oid, forMerge, remoteRef }) =>
    `${oid}\t${forMerge ? "" : "not-for-merge"}\t${describeFetched(remoteRef!, url)}\n`
  );
  using file = PendingFile.create(gitDir, "tmp_fetch_head_");
  file.write((options.append && readText(path) || "") + lines.join("")).commitAs(path);
}

/** As in "branch 'main' of https://example.com/project". */
function describeFetched(remoteRef: string, url: string): string {
  const place = shortUrl(url).replaceAll("\n", "\\n");
  if (remoteRef === "HEAD") return place;
  const { kind, name } = splitRemoteRef(remoteRef);
  return `${kind && `${kind} `}'${name}' of ${place}`;
}

export function splitRemoteRef(remoteRef: string): { kind: string; name: string } {
  const [, area, name] = /^refs\/(heads|tags|remotes)\/(.*)$/.exec(remoteRef) ?? [];
  return area ? { kind: KINDS[area], name } : { kind: "", name: remoteRef };
}

export function shortUrl(url: string): string {
  return url.replace(/(?<=.)\/+$/, "").replace(/(?<=..)\.git$/, "");
}
