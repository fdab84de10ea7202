/**
 * SSH signatures with an Ed25519 key. Below, a <string> is a 4-byte length and that many bytes.
 * A private key file is, in base64 between armour lines,
 *
 *     "openssh-key-v1" NUL <cipher> <kdf> <kdf options> 1 <public key> <secrets>
 *     secrets: 8 check bytes <"ssh-ed25519"> <32 public bytes> <32-byte seed, then those again> …
 *
 * What is signed is `"SSHSIG" <namespace> <""> <"sha512"> <hash of the message>`, and the result is
 *
 *     "SSHSIG" 1 <public key> <namespace> <""> <"sha512"> <<"ssh-ed25519"> <signature>>
 *
 * @module
 */
import { decodeBase64, encodeBase64 } from "@std/encoding/base64";
import { encodeBase64Url } from "@std/encoding/base64url";
import { ByteReader } from "../../base/byte_reader.ts";
import { ByteWriter } from "../../base/byte_writer.ts";
import { concatBytes, unshared } from "../../base/bytes.ts";
import { decodeText, encodeText } from "../../base/text.ts";

export interface Ed25519Key {
  publicKey: Uint8Array;
  seed: Uint8Array;
}

const KEY_TYPE = "ssh-ed25519";
const KEY_MAGIC = "openssh-key-v1\0";
const ARMOURED_KEY = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]*)-----END OPENSSH PRIVATE KEY-----/;
/** Web Crypto takes a seed only inside this PKCS #8 wrapper (RFC 8410). */
const PKCS8_PREFIX = "302e020100300506032b657004220420";

/** Reads an OpenSSH private key. One of another type, encrypted or damaged gives `undefined`. */
export function parseEd25519Key(text: string): Ed25519Key | undefined {
  // Forms for CI secrets turn line ends into spaces, CRLF or a written "\n".
  const base64 = ARMOURED_KEY.exec(text)?.[1].replace(/\s|\\[rn]/g, "");
  try {
    const file = new ByteReader(decodeBase64(base64 ?? ""), "the key");
    if (decodeText(file.bytes(KEY_MAGIC.length)) !== KEY_MAGIC) return undefined;
    const [cipher] = takeStrings(file, 3);
    if (decodeText(cipher) !== "none" || file.uint32() !== 1) return undefined;
    const secrets = new ByteReader(takeStrings(file, 2)[1], "the key");
    if (secrets.uint32() !== secrets.uint32()) return undefined;
    const [type, publicKey, pair] = takeStrings(secrets, 3);
    const isEd25519 = decodeText(type) === KEY_TYPE && pair.length === 64;
    return isEd25519 ? { publicKey, seed: pair.subarray(0, 32) } : undefined;
  } catch {
    return undefined;
  }
}

/** What `ssh-keygen -Y sign -n git` would print, or `undefined` if the key's halves do not match. */
export async function signWithEd25519(
  { publicKey, seed }: Ed25519Key,
  message: Uint8Array,
): Promise<string | undefined> {
  const { subtle } = crypto;
  const digest = new Uint8Array(await subtle.digest("SHA-512", unshared(message)));
  const [magic, scope] = [encodeText("SSHSIG"), strings("git", "", "sha512")];
  const signed = concatBytes([magic, scope, strings(digest)]);
  const pkcs8 = concatBytes([Uint8Array.fromHex(PKCS8_PREFIX), seed]);
  const key = await subtle.importKey("pkcs8", pkcs8, "Ed25519", true, ["sign"]);
  const { x: derived } = await subtle.exportKey("jwk", key);
  if (derived !== encodeBase64Url(publicKey)) return;
  const signature = new Uint8Array(await subtle.sign("Ed25519", key, signed));
  const blob = new ByteWriter().bytes(magic).uint32(1).bytes(strings(strings(KEY_TYPE, publicKey)))
    .bytes(scope).bytes(strings(strings(KEY_TYPE, signature))).finish();
  const lines = encodeBase64(blob).replace(/.{1,70}/g, "$&\n");
  return `-----BEGIN SSH SIGNATURE-----\n${lines}-----END SSH SIGNATURE-----\n`;
}

function takeStrings(reader: ByteReader, count: number): Uint8Array[] {
  return Array.from({ length: count }, () => reader.bytes(reader.uint32()));
}

function strings(...values: (string | Uint8Array)[]): Uint8Array {
  const writer = new ByteWriter();
  for (const value of values) {
    const bytes = typeof value === "string" ? encodeText(value) : value;
    writer.uint32(bytes.length).bytes(bytes);
  }
  return writer.finish();
}
