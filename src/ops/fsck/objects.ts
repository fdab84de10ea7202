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
  type RawObject,
} from "../../format/object/object.ts";
import { OidMap, OidSet } from "../../format/oid_set.ts";
import { FsckPolicy } from "../../store/config/fsck_policy.ts";
import { roleFaults } from "../../store/objects/check.ts";
import type { Repository } from "../../store/repository.ts";
import type { FsckProblem } from "./types.ts";

/** One of the places at which an object is stored. */
export interface Copy {
  oid: Oid;
  /** The loose file or the pack. */
  path: string;
  isPromisor?: boolean;
}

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
  readonly #references: Record<ObjectType, OidMap<number>>;
  readonly #withRole = new Map<string, Link>();
  readonly #repo: Repository;
  readonly #policy: FsckPolicy;
  readonly #isKnownLink: LinkTest = (type, data, idStart) =>
    this.#references[type].keys.hasRaw(data, idStart);

  constructor(repo: Repository, isStrict: boolean) {
    this.valid = new OidMap(repo.hash);
    this.promised = new OidSet(repo.hash);
    const [commit, tree, blob, tag] = Array.from(
      { length: 4 },
      () => new OidMap<number>(repo.hash),
    );
    this.#references = { commit, tree, blob, tag };
    this.#repo = repo;
    this.#policy = new FsckPolicy(repo, "fsck", isStrict);
  }

  isReferenced(oid: Oid): boolean {
    return Object.values(this.#references).some((named) => named.has(oid));
  }

  /** Runs a check, and records the damage that it throws as a problem. */
  async catchDamage(
    about: Pick<FsckProblem, "kind" | "oid">,
    check: () => Promise<void> | void,
  ): Promise<void> {
    try {
      await check();
    } catch (thrown) {
      this.recordDamage(about, thrown);
    }
  }

  /** Records an error as a problem. One that is no sign of damage is thrown on. */
  recordDamage(about: Pick<FsckProblem, "kind" | "oid">, thrown: unknown): void {
    const { code, message } = toGitsnapError(thrown);
    if (!["corrupt", "limit_exceeded", "unsupported", "io"].includes(code)) throw thrown;
    const prefix = about.oid && !message.includes(about.oid) ? `${about.oid}: ` : "";
    this.problems.push({ ...about, severity: "error", message: prefix + message });
  }

  /** Checks an object. Fails unless it hashes to its id. */
  check(copy: Copy, { type, data }: RawObject): void {
    const { hash } = this.#repo;
    const isFirstCopy = this.#accept(copy, type, hashObjectSync(hash, type, data));
    if (type === "blob") return;
    const { oid, isPromisor } = copy;
    const { faults, links } = checkObject(
      { type, data },
      hash,
      isPromisor ? undefined : this.#isKnownLink,
    );
    if (isFirstCopy) this.#report(oid, type, faults);
    const number = this.valid.keys.numberOf(oid);
    for (const link of links) {
      this.#references[link.type].getOrInsert(link.oid, number);
      if (link.role) this.#withRole.set(link.role + link.oid, link);
      if (isPromisor) this.promised.add(link.oid);
    }
  }

  /** As `check`, for an object that may be large. A blob is never held whole. */
  async checkStream(copy: Copy, object: ObjectStream): Promise<void> {
    const { type, size, chunks } = object;
    if (type === "blob") this.#accept(copy, type, await hashObjectStream(this.#repo.hash, object));
    else {
      enforceLimit(`the size of a ${type}`, size, LIMITS.objectInMemory);
      this.check(copy, { type, data: await collectBytes(chunks) });
    }
    await this.#repo.context.checkpoint();
  }

  /**
   * Checks that each link leads to an object of the expected type. Call it after all are checked.
   */
  async checkLinks(): Promise<void> {
    for (const [expectedType, named] of Object.entries(this.#references)) {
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

  /** Notes a copy whose content hashes to `actual`, and returns whether it is the first intact one. */
  #accept({ oid, path }: Copy, type: ObjectType, actual: Oid): boolean {
    if (actual !== oid) {
      throw corrupt(`object ${oid} in '${path}'`, `its content is that of ${actual}`);
    }
    const { size } = this.valid;
    this.valid.set(oid, type);
    this.#repo.context.progress({ phase: "Checking objects", done: this.valid.size });
    return this.valid.size > size;
  }

  #report(oid: Oid, type: ObjectType, faults: Iterable<FsckMessageId>): void {
    for (const fault of faults) {
      const severity = this.#policy.severityOf(oid, fault);
      const message = `${type} ${oid}: ${fault}: ${FSCK_MESSAGES[fault][1]}`;
      if (severity) this.problems.push({ kind: "malformed", severity, message, oid, type, fault });
    }
  }
}
