/**
 * FETCH_HEAD lists what the last fetch brought, those refs first that a pull would merge:
 *
 *     <id> TAB [not-for-merge] TAB branch 'main' of <url>
 *
 * Beside this file, result.ts describes what a fetch did, and reflog.ts names it in the reflog.
 *
 * @module
 */
import { join } from "@std/path";
import type { Oid } from "../../../format/hash.ts";
import type { Repository } from "../../../store/repository.ts";
import { readText } from "../../../system/files.ts";
import { PendingFile } from "../../../system/pending_file.ts";
import type { FetchedRef } from "./result.ts";

const KINDS: Record<string, string> = {
  heads: "branch",
  tags: "tag",
  remotes: "remote-tracking branch",
};

export function writeFetchHead(
  { gitDir }: Repository,
  url: string,
  refs: readonly Pick<FetchedRef, "oid" | "forMerge" | "remoteRef">[],
  options: { append?: boolean },
): void {
  const path = join(gitDir, "FETCH_HEAD");
  const lines = refs.map(({ oid, forMerge, remoteRef }) =>
    `${oid}\t${forMerge ? "" : "not-for-merge"}\t${describeFetched(remoteRef!, url)}\n`
  );
  using file = PendingFile.create(gitDir, "tmp_fetch_head_");
  file.write((options.append && readText(path) || "") + lines.join("")).commitAs(path);
}

/** A line of FETCH_HEAD. `ref` is a full name, and is absent for HEAD and for a fetch by id. */
export interface FetchHeadEntry {
  oid: Oid;
  ref?: string;
  url: string;
}

export function readFetchHead({ gitDir, hash }: Repository): FetchHeadEntry[] {
  const text = readText(join(gitDir, "FETCH_HEAD")) ?? "";
  const lines = text.matchAll(/^(\w+)\t[^\t\n]*\t(?:([a-z -]*?) ?'(\S*)' of )?(.*)$/gm);
  return lines.filter(([, oid]) => hash.isOid(oid)).map(([, oid, kind, name, url]) => {
    const namespace = Object.keys(KINDS).find((namespace) => KINDS[namespace] === kind);
    const ref = namespace
      ? `refs/${namespace}/${name}`
      : name?.startsWith("refs/")
      ? name
      : undefined;
    return { oid, ref, url };
  }).toArray();
}

/** Adds a line that is not for merging, unless the file has it. */
export function noteInFetchHead(
  repo: Repository,
  { oid, ref, url }: Required<FetchHeadEntry>,
): void {
  const isThere = readFetchHead(repo)
    .some((line) => line.oid === oid && line.ref === ref && line.url === shortUrl(url));
  if (!isThere) {
    writeFetchHead(repo, url, [{ oid, forMerge: false, remoteRef: ref }], { append: true });
  }
}

/** As in "branch 'main' of https://example.com/project". */
function describeFetched(remoteRef: string, url: string): string {
  const source = shortUrl(url).replaceAll("\n", "\\n");
  if (remoteRef === "HEAD") return source;
  const { kind, name } = splitRemoteRef(remoteRef);
  return `${kind && `${kind} `}'${name}' of ${source}`;
}

export function splitRemoteRef(remoteRef: string): { kind: string; name: string } {
  const [, namespace, name] = /^refs\/(heads|tags|remotes)\/(.*)$/.exec(remoteRef) ?? [];
  return namespace ? { kind: KINDS[namespace], name } : { kind: "", name: remoteRef };
}

export function shortUrl(url: string): string {
  return url.replace(/(?<=.)\/+$/, "").replace(/(?<=..)\.git$/, "");
}
