import { encodeText, toByteCharacters } from "../../base/text.ts";
import type { Commit } from "./commit.ts";
import type { Identity } from "./identity.ts";

/** Reads a commit's text as its `encoding` header says. What cannot be read so stays as it is. */
export function decodeDeclaredEncoding(commit: Commit): Commit {
  const encoding = commit.extraHeaders.find(([name]) => name === "encoding")?.[1];
  if (encoding === undefined) return commit;
  try {
    const decode = decoderFor(encoding);
    const person = (who: Identity) => ({
      ...who,
      name: decode(who.name),
      email: decode(who.email),
    });
    return {
      ...commit,
      author: person(commit.author),
      committer: person(commit.committer),
      message: decode(commit.message),
    };
  } catch {
    return commit;
  }
}

function decoderFor(encoding: string): (text: string) => string {
  // To TextDecoder these names mean Windows-1252.
  if (/^(iso-?8859-1|latin-?1)$/i.test(encoding)) return toByteCharacters;
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (text) => decoder.decode(encodeText(text));
}
