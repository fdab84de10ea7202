/**
 * A push on the wire. After the server's advertisement, the client sends
 *
 *     shallow <id>                        for each of its shallow commits
 *     <old id> <new id> <ref> NUL <capabilities>
 *     <old id> <new id> <ref>             and so on, then a flush
 *     <push option>                       if agreed: each, then a flush
 *     PACK…                               unless refs are only deleted
 *
 * and the server reports, on side band 1 if that was agreed:
 *
 *     unpack ok                           or what went wrong with the pack
 *     ok <ref>                            or: ng <ref> <reason>
 *
 * @module
 */
import { printable } from "../../base/text.ts";
import { encodePackets, FLUSH, type Marker, protocolError } from "../../format/pkt_line.ts";
import type { Settings } from "../../store/config/config.ts";
import { buildPack } from "../../store/pack/pack_objects.ts";
import type { Context } from "../../system/context.ts";
import { connect } from "../connection.ts";
import { openPackSource } from "../fetch/source.ts";
import { type Advertisement, agreeCapabilities } from "../protocol/advertisement.ts";
import { PacketReader } from "../protocol/packet_reader.ts";
import { readSideBand } from "../protocol/side_band.ts";
import type { ConnectOptions } from "../transport.ts";
import { pushSigning } from "./send_pack.ts";
import type { PushRequest, Receiver, RefCommand } from "./types.ts";

export async function openServerReceiver(
  settings: Settings,
  url: string,
  options: ConnectOptions,
): Promise<Receiver> {
  const connection = await connect(settings, url, "git-receive-pack", options);
  const { advertisement } = connection;
  const { context } = settings;
  return {
    advertisement,
    receive: async (request) =>
      connection.request(
        encodeRequest(
          context,
          advertisement,
          request,
          await commandLines(settings, url, advertisement, request),
        ),
        (answer) => readAnswer(context, advertisement, request.commands, answer),
      ),
    reopen: () => openServerReceiver(settings, url, options),
    openSource: () => openPackSource(settings, url, options),
    [Symbol.asyncDispose]: () => connection[Symbol.asyncDispose](),
  };
}

/** The commands with the capabilities, bare or in a certificate. */
async function commandLines(
  settings: Settings,
  url: string,
  advertisement: Advertisement,
  { commands, atomic, pushOptions = [] }: PushRequest,
): Promise<string[]> {
  const { capabilities, hash: { zeroOid } } = advertisement;
  const wanted = ["report-status", "side-band-64k", "quiet"];
  if (atomic) wanted.push("atomic");
  if (pushOptions.length > 0) wanted.push("push-options");
  const agreed = `\0 ${agreeCapabilities(advertisement, wanted).join(" ")}`;
  const lines = commands.map(({ name, from = zeroOid, to = zeroOid }) => `${from} ${to} ${name}`);
  const nonce = pushSigning(settings.config) !== "false" && capabilities.get("push-cert")?.[0];
  if (!nonce) return lines.with(0, lines[0] + agreed);
  const { certificateLines } = await import("./certificate.ts");
  return [
    `push-cert${agreed}`,
    ...await certificateLines(settings, { url, nonce, pushOptions, commands: lines }),
  ];
}

async function* encodeRequest(
  context: Context,
  { capabilities }: Advertisement,
  { commands, objects, items, ready, shallow = [], pushOptions = [] }: PushRequest,
  lines: readonly string[],
): AsyncGenerator<Uint8Array> {
  const options: (string | Marker)[] = pushOptions.length > 0 ? [...pushOptions, FLUSH] : [];
  yield encodePackets([...shallow.map((oid) => `shallow ${oid}\n`), ...lines, FLUSH, ...options]);

  if (commands.every(({ to }) => to === undefined)) return;
  yield* buildPack(context, objects, items, {
    ready,
    thin: !capabilities.has("no-thin"),
    offsetDeltas: capabilities.has("ofs-delta"),
  });
}

async function readAnswer(
  context: Context,
  { capabilities }: Advertisement,
  commands: readonly RefCommand[],
  answer: PacketReader,
): Promise<Map<string, string>> {
  const hasSideBand = capabilities.has("side-band-64k");
  const report = hasSideBand ? new PacketReader(readSideBand(answer, context)) : answer;
  const refusals = capabilities.has("report-status")
    ? await readReport(context, commands, report)
    : new Map<string, string>();
  // Hooks go on talking after the report.
  if (hasSideBand) await Array.fromAsync(report.rest(), () => {});
  return refusals;
}

async function readReport(
  context: Context,
  commands: readonly RefCommand[],
  report: PacketReader,
): Promise<Map<string, string>> {
  const unpacking = /^unpack (.*)$/s.exec(await report.line() ?? "")?.[1];
  if (unpacking === undefined) throw protocolError("the report on the push is missing");
  const failure = unpacking === "ok" ? undefined : `unpack failed: ${printable(unpacking)}`;
  if (failure) context.notice("remote", failure);

  const refusals = new Map(commands.map(({ name }) => [name, failure ?? "no status was reported"]));
  for await (const line of report.lines()) {
    const [, verdict, name, reason] = /^(ok|ng) ([^ ]+) ?(.*)$/s.exec(line) ?? [];
    if (verdict === undefined) throw protocolError("the report on the push is malformed");
    if (!refusals.has(name)) continue;
    if (verdict === "ng") refusals.set(name, printable(reason).replace(/\s+/g, " ") || "failed");
    else if (!failure) refusals.delete(name);
  }
  return refusals;
}
