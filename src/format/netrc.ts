/**
 * The logins of a `.netrc` file, in curl's dialect, since git reads the file through curl:
 *
 *     machine <host> login <user> password <password>
 *     default login <user> password "<password with \" and spaces>"
 *
 * @module
 */

export interface NetrcEntry {
  /** In lower case. The `default` entry has none. */
  machine?: string;
  login?: string;
  password?: string;
}

const WORD = /"([^"\\]*(?:\\.[^"\\]*)*)"?|[^ \t]+/gs;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/** Unknown words are passed over: other programs keep their own in the same file. */
export function parseNetrc(text: string): NetrcEntry[] {
  const entries: NetrcEntry[] = [];
  let awaited: string | undefined;
  let isInMacro = false;
  for (const line of text.split(/\r?\n/)) {
    if (isInMacro) {
      isInMacro = line.trim() !== "";
      continue;
    }
    for (const [typed, quoted] of line.matchAll(WORD)) {
      const word = quoted?.replace(/\\(.)/gs, (_, letter) => ESCAPES[letter] ?? letter) ?? typed;
      const [keyword, entry] = [word.toLowerCase(), entries.at(-1)];
      if (awaited) {
        if (awaited === "machine") entries.push({ machine: keyword });
        else if (entry && (awaited === "login" || awaited === "password")) entry[awaited] = word;
        awaited = undefined;
      } else if (typed.startsWith("#")) break;
      else if (keyword === "default") entries.push({});
      else if (/^(machine|login|password|account)$/.test(keyword)) awaited = keyword;
      else if (keyword === "macdef") isInMacro = true;
      if (isInMacro) break;
    }
  }
  return entries;
}
