/** The protocol of credential helpers: lines of `<field>=<value>`, up to an empty one. */
import { GitsnapError } from "../base/error.ts";

/** In the order in which git writes them. A name with `[]` has a line for each of its values. */
const FIELDS = [
  "capability[]",
  "authtype",
  "credential",
  "ephemeral",
  "protocol",
  "host",
  "path",
  "username",
  "password",
  "oauth_refresh_token",
  "password_expiry_utc",
  "wwwauth[]",
  "state[]",
  "continue",
  "quit",
] as const;

/** What is said to a credential helper, or by one. */
export type CredentialFields = {
  [Name in typeof FIELDS[number]]?: Name extends `${string}[]` ? string[] : string;
};

export function encodeCredential(fields: CredentialFields): string {
  return FIELDS.flatMap((name) =>
    [fields[name] ?? []].flat().map((value) => {
      if (!/[\r\n\0]/.test(value)) return `${name}=${value}\n`;
      throw new GitsnapError("invalid_argument", `the login's ${name} holds a line break or NUL`, {
        hint: "Check the URL for %0a, %0d and %00.",
      });
    })
  ).join("");
}

/** Has a key only for each known field that was given. An empty value starts a list anew. */
export function parseCredential(text: string): CredentialFields {
  const lines = text.split(/(?:^|\n)\r?\n/, 1)[0].split(/\r?\n/);
  return Object.fromEntries(FIELDS.flatMap((name): [string, string | string[]][] => {
    const values = lines.filter((line) => line.startsWith(`${name}=`))
      .map((line) => line.slice(name.length + 1));
    if (values.length === 0) return [];
    return [[
      name,
      name.endsWith("[]") ? values.slice(values.lastIndexOf("") + 1) : values.at(-1)!,
    ]];
  }));
}

/**
 * The challenges in `WWW-Authenticate` headers, which `Headers` has joined with commas. A challenge
 * starts at a comma outside quotes that no `<name>=` follows.
 */
export function splitChallenges(joined: string): string[] {
  const challenges: string[] = [];
  for (const part of joined.match(/(?:"(?:[^"\\]|\\.)*"?|[^,"])+/gs) ?? []) {
    const isParameter = challenges.length > 0 && /^\s*[^\s=]+\s*=/.test(part);
    if (isParameter) challenges[challenges.length - 1] += `,${part}`;
    else if (part.trim()) challenges.push(part.trim());
  }
  return challenges;
}
