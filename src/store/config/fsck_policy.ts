/** The `fsck.*`, `fetch.fsck.*` and `receive.fsck.*` settings. */
import { FSCK_MESSAGES, type FsckMessageId } from "../../format/check/findings.ts";
import type { Oid } from "../../format/hash.ts";
import type { Repository } from "../repository.ts";
import type { Config } from "./config.ts";
import { readOidList } from "./oid_list.ts";

/** The command by which objects come in, as config names it. */
export type Side = "fetch" | "receive";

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

export function checksIncoming(config: Config, side: Side): boolean {
  return config.boolean(`${side}.fsckObjects`) ?? config.boolean("transfer.fsckObjects") ?? false;
}
