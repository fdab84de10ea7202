/** Checks commits and tags to the letter. Their parsers are lenient, as reading history must be. */
import { decodeText } from "../../base/text.ts";
import type { HashAlgorithm } from "../hash.ts";
import { isObjectType } from "../object/object.ts";
import { isWellFormedRefName, TAGS } from "../refs/name.ts";
import type { Findings, FsckMessageId } from "./findings.ts";

/** Header lines, taken one by one in the order that the format demands. */
class HeaderLines implements Findings {
  readonly faults = new Set<FsckMessageId>();
  readonly links: Findings["links"] = [];
  readonly #lines: string[];
  #next = 0;

  constructor(data: Uint8Array) {
    const text = decodeText(data);
    const blank = text.indexOf("\n\n");
    const head = blank < 0 ? text : text.slice(0, blank + 1);
    this.#lines = head.split("\n");
    if (head.includes("\0")) this.faults.add("nulInHeader");
    else if (this.#lines.at(-1) !== "") this.faults.add("unterminatedHeader");
    else this.#lines.pop();
  }

  get hasMore(): boolean {
    return this.#next < this.#lines.length;
  }

  /** The value of the next line, if that line is `name`. */
  take(name: string, ifAbsent?: FsckMessageId): string | undefined {
    if (this.#lines[this.#next]?.startsWith(`${name} `)) {
      return this.#lines[this.#next++].slice(name.length + 1);
    }
    if (ifAbsent) this.faults.add(ifAbsent);
  }

  takeIdentity(name: string, ifAbsent?: FsckMessageId): boolean {
    const identity = this.take(name, ifAbsent);
    const fault = identity === undefined ? undefined : identityFault(identity);
    if (fault) this.faults.add(fault);
    return identity !== undefined;
  }
}

export function checkCommit(data: Uint8Array, hash: HashAlgorithm): Findings {
  const lines = new HeaderLines(data);
  const { faults, links } = lines;
  const tree = lines.take("tree", "missingTree")?.toLowerCase();
  if (tree === undefined) return lines;
  if (hash.isOid(tree)) links.push({ oid: tree, type: "tree" });
  else faults.add("badTreeSha1");
  for (let parent; (parent = lines.take("parent")?.toLowerCase()) !== undefined;) {
    if (hash.isOid(parent)) links.push({ oid: parent, type: "commit" });
    else faults.add("badParentSha1");
  }
  lines.takeIdentity("author", "missingAuthor");
  while (lines.takeIdentity("author")) faults.add("multipleAuthors");
  lines.takeIdentity("committer", "missingCommitter");
  if (!faults.has("nulInHeader") && data.includes(0)) faults.add("nulInCommit");
  return lines;
}

export function checkTag(data: Uint8Array, hash: HashAlgorithm): Findings {
  const lines = new HeaderLines(data);
  const { faults, links } = lines;
  const oid = lines.take("object", "missingObject")?.toLowerCase();
  const type = oid === undefined ? undefined : lines.take("type", "missingTypeEntry");
  if (oid === undefined || type === undefined) return lines;
  if (!hash.isOid(oid)) faults.add("badObjectSha1");
  else if (!isObjectType(type)) faults.add("badType");
  else links.push({ oid, type });
  const name = lines.take("tag", "missingTagEntry");
  if (name !== undefined && !isWellFormedRefName(TAGS + name)) faults.add("badTagName");
  lines.takeIdentity("tagger", "missingTaggerEntry");
  if (lines.hasMore) faults.add("extraHeaderEntry");
  return lines;
}

function identityFault(line: string): FsckMessageId | undefined {
  const open = line.search(/[<>]/);
  if (open < 0) return "missingEmail";
  if (line[open] === ">") return "badName";
  if (open === 0) return "missingNameBeforeEmail";
  if (line[open - 1] !== " ") return "missingSpaceBeforeEmail";
  const rest = /^[^<>]*>(.*)$/s.exec(line.slice(open + 1))?.[1];
  if (rest === undefined) return "badEmail";
  if (!rest.startsWith(" ")) return "missingSpaceBeforeDate";
  if (/^ 0[^ ]/.test(rest)) return "zeroPaddedDate";
  if (/^ +-0*[1-9]/.test(rest)) return "badDateOverflow";
  const [, seconds, zone] = /^ +(\d+) (.*)$/s.exec(rest) ?? [];
  if (seconds === undefined) return "badDate";
  if (seconds.length > 19 || BigInt(seconds) >= 2n ** 63n) return "badDateOverflow";
  return /^[+-]\d{4}$/.test(zone) ? undefined : "badTimezone";
}
