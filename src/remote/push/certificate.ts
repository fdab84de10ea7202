/** A signed push sends its commands inside a certificate, as `gitprotocol-pack` lays it out. */
import { encodeText } from "../../base/text.ts";
import { encodeIdentity } from "../../format/object/identity.ts";
import type { Settings } from "../../store/config/config.ts";
import { resolveIdentity } from "../../store/identity.ts";
import { sign } from "../../store/signature/sign.ts";
import { displayUrl } from "../url.ts";

interface Certified {
  url: string;
  /** From the server's advertisement. It keeps the certificate from being used again. */
  nonce: string;
  pushOptions: readonly string[];
  commands: readonly string[];
}

/** The lines that follow `push-cert`, each with its newline. */
export async function certificateLines(
  settings: Settings,
  { url, nonce, pushOptions, commands }: Certified,
): Promise<string[]> {
  const text = [
    "certificate version 0.1",
    `pusher ${encodeIdentity(resolveIdentity(settings, "committer"))}`,
    `pushee ${displayUrl(url)}`,
    `nonce ${nonce}`,
    ...pushOptions.map((option) => `push-option ${option}`),
    "",
    ...commands,
  ].map((line) => `${line}\n`).join("");
  return `${text}${await sign(settings, encodeText(text))}push-cert-end\n`.split(/(?<=\n)/);
}
