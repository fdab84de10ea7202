import { collectBytes } from "../../base/bytes.ts";
import { corrupt, toGitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import {
  FSCK_MESSAGES,
  type FsckMessageId,
  type Link,
  type LinkTest,
} from "../../format/check/findings.ts";
import { checkObject } from "../../format/check/object_check.ts";
import type { Oid } from "../../format/hash.ts";
import {
  hashObjectStream,
  hashObjectSync,
  type ObjectStream,
  type ObjectType,
} from "../../format/object/object.ts";
import { OidMap, OidSet } from "../../format/oid_set.ts";
import { FsckPolicy, roleFaults } from "../../store/config/fsck_policy.ts";
import type { Repository } from "../../store/repository.ts";
import type { FsckProblem } from "./types.ts";

/** Checks stored objects one by one, and remembers their links for the checks between objects. */
export class ObjectChecker {
  readonly problems: FsckProblem[] = [];
  /** The objects of which an intact copy was found. */
  readonly valid: OidMap<ObjectType>;
  /** The objects that a promisor remote has undertaken to supply. */
  readonly promised: OidSet;
  /**
   * For each expected type: the objects referred to as such, each with the first that refers to it,
   * by its number in `valid`.
   */
  readonly #references = new Map<ObjectType, OidMap<number>>();
  readonly #withRole = new Map<string, Link>();
  readonly #repo: Repository;
  readonly #policy: FsckPolicy;
  readonly #isKnownLink: LinkTest = (type, data, idStart) =>
    this.#references.get(type)?.keys.hasRaw(data, idStart) ?? false;

  constructor(repo: Repository, isStrict: boolean) {
    this.valid = new OidMap(repo.hash);
    this.promised = new OidSet(repo.hash);
    this.#repo = repo;
    this.#policy = new FsckPolicy(repo, "fsck", isStrict);
  }

  isReferenced(oid: Oid): boolean {
    return this.#references.values().some((named) => named.has(oid));
  }

  /** Runs a check, and records the damage that it throws as a problem. */
  async catchDamage(
    about: Pick<FsckProblem, "kind" | "oid">,
    check: () => Promise<void> | void,
  ): Promise<void> {
    try {
      await check();
    } catch (thrown) {
      const { code, message } = toGitsnapError(thrown);
      if (!["corrupt", "limit_exceeded", "unsupported", "io"].includes(code)) throw thrown;
      const prefix = about.oid && !message.includes(about.oid) ? `${about.oid}: ` : "";
      this.problems.push({ ...about, severity: "error", message: prefix + message });
    }
  }

  /** Checks `object`, from the file `path`. Fails unless it hashes to `oid`. */
  async check(oid: Oid, object: ObjectStream, path: string, isPromisor = false): Promise<void> {
    const { hash, context } = this.#repo;
    const { type, size } = object;
    if (type !== "blob") enforceLimit(`the size of a ${type}`, size, LIMITS.objectInMemory);
    const data = type === "blob" ? undefined : await collectBytes(object.chunks);
    const actual = data ? hashObjectSync(hash, type, data) : await hashObjectStream(hash, object);
    if (actual !== oid) {
      throw corrupt(`object ${oid} in '${path}'`, `its content is that of ${actual}`);
    }

    const findings = data &&
      checkObject({ type, data }, hash, isPromisor ? undefined : this.#isKnownLink);
    if (!this.valid.has(oid)) this.#report(oid, type, findings?.faults ?? []);
    this.valid.set(oid, type);
    for (const link of findings?.links ?? []) {
      const named = this.#references.getOrInsertComputed(link.type, () => new OidMap(hash));
      if (!named.has(link.oid)) named.set(link.oid, this.valid.keys.numberOf(oid));
      if (link.role) this.#withRole.set(link.role + link.oid, link);
      if (isPromisor) this.promised.add(link.oid);
    }
    context.progress({ phase: "Checking objects", done: this.valid.size });
    await context.checkpoint();
  }

  /**
   * Checks that each link leads to an object of the expected type. Call it after all are checked.
   */
  async checkLinks(): Promise<void> {
    for (const [expectedType, named] of this.#references) {
      for (const [target, referrer] of named) {
        const actual = this.valid.get(target) ?? expectedType;
        if (actual === expectedType) continue;
        const oid = this.valid.keys.at(referrer);
        const type = this.valid.get(oid);
        const message =
          `${type} ${oid} takes ${target} for a ${expectedType}, but it is a ${actual}`;
        this.problems.push({ kind: "malformed", severity: "error", message, oid, type });
      }
    }
    for (const link of this.#withRole.values()) {
      const { oid } = link;
      const type = this.valid.get(oid);
      if (!type) continue;
      await this.catchDamage({ kind: "corrupt", oid }, async () => {
        this.#report(oid, type, await roleFaults(this.#repo.objects, link));
      });
    }
  }

  #report(oid: Oid, type: ObjectType, faults: Iterable<FsckMessageId>): void {
    for (const fault of faults) {
      const severity = this.#policy.severityOf(oid, fault);
      const message = `${type} ${oid}: ${fault}: ${FSCK_MESSAGES[fault][1]}`;
      if (severity) this.problems.push({ kind: "malformed", severity, message, oid, type, fault });
    }
  }
}
