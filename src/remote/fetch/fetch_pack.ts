/**
 * Asks a server for a pack. We say what we `want`, then in rounds what we `have`; the server
 * acknowledges what it has too, until it is `ready` or we are `done`, and sends the difference.
 *
 *     v0                                      v2
 *     > want <id> <capabilities>              > command=fetch, DELIM
 *     > shallow <id>, deepen <n>, FLUSH       > want <id>, shallow <id>, deepen <n>
 *     < shallow <id>, unshallow <id>, FLUSH
 *     > have <id>…, FLUSH                     > have <id>…, FLUSH
 *     < ACK <id> common…, NAK                 < acknowledgments, ACK <id>…, FLUSH
 *     > done                                  > (all again), done, FLUSH
 *     < ACK <id>, the pack                    < shallow-info, …, DELIM, packfile, the pack
 *
 * A stateless server forgets each round, so every request repeats the wants and what is common.
 *
 * @module
 */
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { DELIMITER, encodePackets, FLUSH, protocolError } from "../../format/pkt_line.ts";
import type { Context } from "../../system/context.ts";
import { agreeCapabilities, encodeCommand } from "../protocol/advertisement.ts";
import type { PacketReader } from "../protocol/packet_reader.ts";
import { readSideBand } from "../protocol/side_band.ts";
import type { Connection } from "../transport.ts";
import type { PackReceiver, PackRequest, ShallowUpdate } from "./types.ts";

/** A stateful server answers while we still write, and neither side may fill the pipe. */
const LARGEST_ROUND = { stateless: 16_384, stateful: 256 };

export function fetchPack<T>(
  connection: Connection,
  context: Context,
  request: PackRequest,
  receive: PackReceiver<T>,
): Promise<T> {
  const fetchInVersion = connection.advertisement.version === 2 ? fetchInV2 : fetchInV0;
  return fetchInVersion(connection, context, request, receive);
}

async function fetchInV2<T>(
  connection: Connection,
  context: Context,
  request: PackRequest,
  receive: PackReceiver<T>,
): Promise<T> {
  const { haves } = request;
  const opening = [...features(request), ...wantLines(request), ...limitLines(request)];
  while (true) {
    const offered = await haves?.next(LARGEST_ROUND.stateless) ?? [];
    const isDone = offered.length === 0;
    const closing = [...haveLines([...haves?.common ?? [], ...offered]), ...isDone ? ["done"] : []];
    const body = encodeCommand(connection.advertisement, "fetch", [...opening, ...closing]);
    const outcome = await connection.request(body, async (reader) => {
      const boundary: ShallowUpdate = { shallow: [], unshallow: [] };
      for (let section; (section = await reader.line()) !== "packfile";) {
        if (section === "shallow-info") await readShallowUpdate(reader, connection, boundary);
        else if (section !== "acknowledgments" || isDone) throw unexpected(section);
        else {
          while (typeof await reader.peek() !== "number") {
            const [word, oid] = (await reader.line())!.split(" ");
            if (word === "ACK") haves?.acknowledge(oid);
          }
          if (await reader.read() !== DELIMITER) return undefined;
        }
      }
      return { received: await receive(readSideBand(reader, context), boundary) };
    });
    if (outcome) return outcome.received;
  }
}

async function fetchInV0<T>(
  connection: Connection,
  context: Context,
  request: PackRequest,
  receive: PackReceiver<T>,
): Promise<T> {
  const { haves } = request;
  const { advertisement, isStateless } = connection;
  const best = (...names: string[]) =>
    names.filter((name) => advertisement.capabilities.has(name)).slice(0, 1);
  const [multiAck, sideBand] = [
    best("multi_ack_detailed", "multi_ack"),
    best("side-band-64k", "side-band"),
  ];
  const wanted = [...multiAck, ...sideBand, ...features(request)];
  if (request.filter) wanted.push("filter");
  const opening = [...wantLines(request), ...limitLines(request)];
  opening[0] = [opening[0], ...agreeCapabilities(advertisement, wanted)].join(" ");
  const lines = (texts: string[]) => texts.map((text) => `${text}\n`);
  const largestRound = LARGEST_ROUND[isStateless ? "stateless" : "stateful"];
  let boundary: ShallowUpdate = { shallow: advertisement.shallow, unshallow: [] };

  for (let isFirst = true, isReady = false;; isFirst = false) {
    const offered = isReady ? [] : await haves?.next(largestRound) ?? [];
    // A server without multi_ack falls silent after its first ACK, so it gets a single round.
    const isDone = offered.length === 0 || multiAck.length === 0;
    const startsOver = isFirst || isStateless;
    const body = encodePackets([
      ...startsOver ? [...lines(opening), FLUSH] as const : [],
      ...lines(haveLines([...startsOver ? haves?.common ?? [] : [], ...offered])),
      isDone ? "done\n" : FLUSH,
    ]);
    const outcome = await connection.request(body, async (reader) => {
      if (startsOver && request.deepen) {
        await readShallowUpdate(reader, connection, boundary = { shallow: [], unshallow: [] });
      }
      for (let line; (line = await reader.line()) !== "NAK";) {
        const [word, oid, state] = line?.split(" ") ?? [];
        if (word !== "ACK") throw unexpected(line);
        if (state === undefined) break;
        if (state === "ready") isReady = true;
        else haves?.acknowledge(oid);
      }
      if (!isDone) return undefined;
      const pack = sideBand.length > 0 ? readSideBand(reader, context) : reader.rest();
      return { received: await receive(pack, boundary) };
    });
    if (outcome) return outcome.received;
  }
}

/** The features to ask for, which are capabilities in v0 and arguments in v2. */
function features({ thin, includeTags, deepen }: PackRequest): string[] {
  return [
    "ofs-delta",
    "no-progress",
    ...thin ? ["thin-pack"] : [],
    ...includeTags ? ["include-tag"] : [],
    ...deepen?.isRelative ? ["deepen-relative"] : [],
  ];
}

function wantLines({ wants }: PackRequest): string[] {
  return wants.map((oid) => `want ${oid}`);
}

function limitLines({ shallow = new Set(), deepen, filter }: PackRequest): string[] {
  return [
    ...[...shallow].map((oid) => `shallow ${oid}`),
    ...deepen ? [`deepen ${deepen.depth}`] : [],
    ...filter ? [`filter ${filter}`] : [],
  ];
}

function haveLines(oids: readonly Oid[]): string[] {
  return oids.map((oid) => `have ${oid}`);
}

async function readShallowUpdate(
  reader: PacketReader,
  { advertisement: { hash } }: Connection,
  boundary: ShallowUpdate,
): Promise<void> {
  for await (const line of reader.lines()) {
    const [word, oid = ""] = line.split(" ");
    if ((word !== "shallow" && word !== "unshallow") || !hash.isOid(oid)) throw unexpected(line);
    boundary[word].push(oid);
  }
}

function unexpected(line: string | undefined): Error {
  const found = line === undefined ? "nothing" : `'${printable(line.slice(0, 100))}'`;
  return protocolError(`it sent ${found} where a pack was due`);
}
