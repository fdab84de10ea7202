/**
 * A server speaks first. In protocol v0 it lists every ref, with its capabilities on the first:
 *
 *     <id> HEAD NUL side-band-64k symref=HEAD:refs/heads/main …
 *     <id> refs/tags/v1
 *     <id> refs/tags/v1^{}        what the tag above leads to
 *
 * In v2 it sends `version 2` and a capability per line, and lists refs only when asked, which
 * `list_refs.ts` does. `packet_reader.ts` splits every response into pkt-lines, and `side_band.ts`
 * separates a pack or a push report from the server's messages.
 *
 * @module
 */
import { unsupported } from "../../base/error.ts";
import { enforceLimit } from "../../base/limits.ts";
import { printable } from "../../base/text.ts";
import { VERSION } from "../../base/version.ts";
import { findHash, type HashAlgorithm, type Oid } from "../../format/hash.ts";
import { DELIMITER, encodePackets, FLUSH, protocolError } from "../../format/pkt_line.ts";
import { isWellFormedRefName } from "../../format/refs/name.ts";
import type { Ref } from "../../store/refs/refs.ts";
import type { Context } from "../../system/context.ts";
import type { PacketReader } from "./packet_reader.ts";

/** Some hosts serve the smart protocol only to an agent that starts with `git/`. */
export const AGENT: string = `git/gitsnap-${VERSION}`;

const MAX_CAPABILITIES = 1000;

export interface Advertisement {
  version: 0 | 2;
  hash: HashAlgorithm;
  /** Each capability with the words of its value, if any, as `fetch` → `["shallow", "filter"]`. */
  capabilities: ReadonlyMap<string, readonly string[]>;
  /** The advertised refs; empty in v2, so use `listRefs`. Only annotated tags have `peeled`. */
  refs: Ref[];
  /** For a push: more objects that the server has, in its alternates. */
  haves: Oid[];
  /** The server's own shallow commits, in v0. */
  shallow: Oid[];
  /** What `remote.<name>.serverOption` adds to each command, in v2. */
  serverOptions?: readonly string[];
}

export async function readAdvertisement(
  reader: PacketReader,
  context: Context,
): Promise<Advertisement> {
  let first = await reader.line();
  if (first?.startsWith("# service=")) {
    if (await reader.peek() === FLUSH) await reader.read();
    first = await reader.line();
  }
  if (first === "version 1") first = await reader.line();
  if (first === "version 2") {
    const lines: string[] = [];
    for await (const line of reader.lines()) {
      enforceLimit("the number of the server's capabilities", lines.push(line), MAX_CAPABILITIES);
    }
    return withoutRefs(2, lines);
  }
  const [firstRef, capabilities = ""] = first?.split("\0") ?? [];
  const advertisement = withoutRefs(0, capabilities.split(" "));
  if (firstRef === undefined) return advertisement;
  const listing = new RefListing(advertisement.hash, context);
  addV0Line(advertisement, listing, firstRef);
  for await (const line of reader.lines()) addV0Line(advertisement, listing, line);
  for (const symref of advertisement.capabilities.get("symref") ?? []) {
    const [name, target] = symref.split(":");
    const ref = listing.refs.find((ref) => ref.name === name);
    if (ref && isRemoteRefName(target)) ref.target = target;
  }
  return { ...advertisement, refs: listing.refs };
}

function withoutRefs(version: 0 | 2, offers: readonly string[]): Advertisement {
  const capabilities = new Map<string, string[]>();
  for (const offer of offers.filter(Boolean)) {
    const [, name, value] = /^([^=]*)=?(.*)$/s.exec(offer)!;
    capabilities.set(name, [...capabilities.get(name) ?? [], ...value.split(" ").filter(Boolean)]);
  }
  const format = capabilities.get("object-format")?.[0] ?? "sha1";
  const hash = findHash(format);
  if (!hash) throw unsupported(`the server's object format '${printable(format)}'`);
  return { version, hash, capabilities, refs: [], haves: [], shallow: [] };
}

function addV0Line({ haves, shallow }: Advertisement, listing: RefListing, line: string): void {
  const [first, name] = listing.split(line);
  const previous = listing.refs.at(-1);
  if (first === "shallow") shallow.push(listing.checkOid(name));
  else if (name === ".have") haves.push(listing.checkOid(first));
  else if (!name.endsWith("^{}")) listing.add({ name, oid: first });
  else if (name === `${previous?.name}^{}`) previous!.peeled = listing.checkOid(first);
}

/** Collects a server's refs. Their names will become paths, so one that is not valid is left out. */
export class RefListing {
  readonly refs: Ref[] = [];
  readonly #hash: HashAlgorithm;
  readonly #context: Context;

  constructor(hash: HashAlgorithm, context: Context) {
    this.#hash = hash;
    this.#context = context;
  }

  /** A line's words, of which there are at least two. */
  split(line: string): string[] {
    const words = line.split(" ");
    if (words.length < 2) throw protocolError(`'${excerpt(line)}' is not a ref`);
    return words;
  }

  add(ref: Ref): void {
    this.checkOid(ref.oid);
    if (isRemoteRefName(ref.name)) this.refs.push(ref);
    else this.#context.notice("warning", `ignoring the server's bad ref '${excerpt(ref.name)}'`);
  }

  checkOid(text: string): Oid {
    if (this.#hash.isOid(text)) return text;
    throw protocolError(`'${excerpt(text)}' is not a ${this.#hash.name} object id`);
  }
}

export function isRemoteRefName(name = ""): boolean {
  return name === "HEAD" ||
    (name.startsWith("refs/") && isWellFormedRefName(name) && printable(name) === name);
}

function excerpt(text: string): string {
  return printable(text.slice(0, 100));
}

/**
 * Those of `wanted` that the server offers, then our agent and the hash if it understands them.
 * Some servers abort on a capability that they did not advertise.
 */
export function agreeCapabilities(
  { capabilities, hash }: Advertisement,
  wanted: readonly string[] = [],
): string[] {
  return [...wanted, `agent=${AGENT}`, `object-format=${hash.name}`]
    .filter((capability) => capabilities.has(capability.split("=")[0]));
}

/** A request in protocol v2. Each argument is a line, without its newline. */
export function encodeCommand(
  advertisement: Advertisement,
  command: string,
  args: readonly string[],
): Uint8Array {
  const lines = (texts: readonly string[]) => texts.map((text) => `${text}\n`);
  const options = advertisement.serverOptions?.map((option) => `server-option=${option}`);
  const head = lines([`command=${command}`, ...agreeCapabilities(advertisement, options)]);
  return encodePackets([...head, DELIMITER, ...lines(args), FLUSH]);
}
