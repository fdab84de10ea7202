/** The `fsck.*`, `fetch.fsck.*` and `receive.fsck.*` settings, and the check of incoming objects. */
import { LIMITS } from "../../base/limits.ts";
import { checkGitattributes, checkGitmodules } from "../../format/check/blob_check.ts";
import { FSCK_MESSAGES, type FsckMessageId, type Link } from "../../format/check/findings.ts";
import { checkObject } from "../../format/check/object_check.ts";
import type { Oid } from "../../format/hash.ts";
import type { Config } from "./config.ts";
import { readOidList } from "./oid_list.ts";
import type { Objects } from "../objects/objects.ts";
import type { Repository } from "../repository.ts";

/** The command by which objects come in, as config names it. */
type Side = "fetch" | "receive";

/** How much each fault of an object counts, by `<section>.<fault>` and `<section>.skipList`. */
export class FsckPolicy {
  readonly #repo: Repository;
  readonly #section: string;
  readonly #isStrict: boolean;
  readonly #skipped: ReadonlySet<Oid>;

  constructor(repo: Repository, section: "fsck" | `${Side}.fsck`, isStrict: boolean) {
    this.#repo = repo;
    this.#section = section;
    this.#isStrict = isStrict;
    const key = `${section}.skipList`;
    const skipList = repo.config.path(key);
    this.#skipped = new Set(skipList ? readOidList(repo, skipList, key) : []);
  }

  /** `undefined` for a fault that is to be ignored. */
  severityOf(oid: Oid, fault: FsckMessageId): "error" | "warning" | undefined {
    const [gravity] = FSCK_MESSAGES[fault];
    const choices = ["error", "warn", "ignore"] as const;
    const chosen = this.#repo.config.choice(`${this.#section}.${fault}`, choices);
    if (this.#skipped.has(oid) || chosen === "ignore") return undefined;
    if (chosen) return chosen === "warn" ? "warning" : "error";
    if (gravity === "ignored") return undefined;
    return gravity === "error" || (gravity === "warning" && this.#isStrict) ? "error" : "warning";
  }
}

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

export function checksIncoming(config: Config, side: Side): boolean {
  return config.boolean(`${side}.fsckObjects`) ?? config.boolean("transfer.fsckObjects") ?? false;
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
