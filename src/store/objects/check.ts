/** Checks objects for faults: those that a fetch or push brings, and the blobs that Git reads. */
import { LIMITS } from "../../base/limits.ts";
import { checkGitattributes, checkGitmodules } from "../../format/check/blob_check.ts";
import { FSCK_MESSAGES, type FsckMessageId, type Link } from "../../format/check/findings.ts";
import { checkObject } from "../../format/check/object_check.ts";
import type { Oid } from "../../format/hash.ts";
import { FsckPolicy, type Side } from "../config/fsck_policy.ts";
import type { Repository } from "../repository.ts";
import type { Objects } from "./objects.ts";

/** The faults of a `.gitmodules` or `.gitattributes` that `link` leads to, if it is here. */
export async function roleFaults(objects: Objects, { oid, role }: Link): Promise<FsckMessageId[]> {
  if (!role || !objects.has(oid)) return [];
  const { type, size } = await objects.info(oid);
  if (type !== "blob") return [`${role}Blob`];
  if (size > LIMITS.textFile) return [`${role}Large`];
  return (role === "gitmodules" ? checkGitmodules : checkGitattributes)(
    await objects.readBlob(oid),
  );
}

/** Describes the first of `oids` that a strict check refuses. */
export async function findMalformed(
  repo: Repository,
  side: Side,
  incoming: Objects,
  oids: Iterable<Oid>,
): Promise<string | undefined> {
  const policy = new FsckPolicy(repo, `${side}.fsck`, true);
  const describe = (oid: Oid, faults: Iterable<FsckMessageId>) => {
    const fault = [...faults].find((fault) => policy.severityOf(oid, fault) === "error");
    return fault && `object ${oid} is malformed: ${fault}: ${FSCK_MESSAGES[fault][1]}`;
  };
  const withRole = new Map<string, Link>();
  for (const oid of oids) {
    if ((await incoming.info(oid)).type === "blob") continue;
    const { faults, links } = checkObject(await incoming.read(oid), repo.hash);
    const problem = describe(oid, faults);
    if (problem) return problem;
    for (const link of links) if (link.role) withRole.set(link.role + link.oid, link);
  }
  for (const link of withRole.values()) {
    const problem = describe(link.oid, await roleFaults(incoming, link));
    if (problem) return problem;
  }
}
