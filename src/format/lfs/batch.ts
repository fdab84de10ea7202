/**
 * The JSON of the LFS batch API. A client lists objects, and the server says for each where to
 * transfer it:
 *
 *     {"objects": [{"oid": "…", "actions": {"download": {"href": "…", "header": {…}}}},
 *                  {"oid": "…", "error": {"code": 404, "message": "…"}}]}
 *
 * `git-lfs-authenticate` prints one such action, for the batch API itself.
 *
 * @module
 */
import { GitsnapError, unsupported } from "../../base/error.ts";
import { printable } from "../../base/text.ts";

/** A request that the server wants made. */
export interface Action {
  url: URL;
  headers: Record<string, string>;
  /** When the server stops taking it, in milliseconds since the epoch. */
  expiresAt: number;
}

/** What the server says about one object. One that it has already gets no `upload`. */
export interface BatchObject {
  download?: Action;
  upload?: Action;
  verify?: Action;
  /** The actions need no login beyond their own headers. */
  isAuthenticated: boolean;
  error?: string;
}

type Fields = Record<string, unknown>;

/** The answer's objects by id. `now` is when it was asked for. */
export function parseBatchResponse(text: string, now: number): Map<string, BatchObject> {
  const { transfer, hash_algo, objects } = parseJson(text);
  if (transfer && transfer !== "basic") {
    throw unsupported(`the LFS transfer adapter ${printable(JSON.stringify(transfer))}`);
  }
  if (hash_algo && hash_algo !== "sha256") throw malformed("it does not use SHA-256");
  if (!Array.isArray(objects)) throw malformed("it lists no objects");
  return new Map(objects.map((object) => {
    const { oid, actions, authenticated, error } = fields(object);
    if (typeof oid !== "string") throw malformed("an object has no id");
    const action = (name: string) => {
      const given = fields(actions ?? {})[name];
      return given ? parseAction(fields(given), now) : undefined;
    };
    return [oid, {
      download: action("download"),
      upload: action("upload"),
      verify: action("verify"),
      isAuthenticated: authenticated === true,
      error: error ? describeError(fields(error)) : undefined,
    }];
  }));
}

/** What `git-lfs-authenticate` printed. It may leave out the URL, which is then `defaultUrl`. */
export function parseAuthentication(text: string, now: number, defaultUrl: string): Action {
  const action = parseJson(text);
  return parseAction({ ...action, href: action.href || defaultUrl }, now);
}

/** The `message` in the body of a failed request, or nothing if it has none. */
export function parseErrorMessage(text: string): string {
  try {
    const { message } = parseJson(text);
    return typeof message === "string" ? message : "";
  } catch {
    return "";
  }
}

function parseAction({ href, header, expires_in, expires_at }: Fields, now: number): Action {
  const url = typeof href === "string" ? URL.parse(href) : null;
  if (!url || !/^https?:$/.test(url.protocol)) throw malformed("an action has no HTTP URL");
  const headers: Record<string, string> = {};
  for (const [name, value] of Object.entries(fields(header ?? {}))) {
    const isValid = /^[\w!#$%&'*+.^`|~-]+$/.test(name) && typeof value === "string" &&
      /^[\t -~]*$/.test(value);
    if (!isValid) throw malformed("an action has an invalid header");
    headers[name.toLowerCase()] = value;
  }
  const time = typeof expires_in === "number" && expires_in !== 0
    ? now + expires_in * 1000
    : Date.parse(typeof expires_at === "string" ? expires_at : "");
  // Servers written in Go give the year 1 for "never".
  return { url, headers, expiresAt: time > 0 ? time : Infinity };
}

function describeError({ code, message }: Fields): string {
  const text = typeof message === "string" && message !== "" ? message : "no reason given";
  return typeof code === "number" ? `${text} (${code})` : text;
}

function parseJson(text: string): Fields {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw malformed("it is not JSON");
  }
  return fields(value);
}

function fields(value: unknown): Fields {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Fields;
  throw malformed("it does not follow the batch API");
}

function malformed(problem: string): GitsnapError {
  return new GitsnapError("protocol", `cannot read the LFS server's answer: ${problem}`, {
    hint: "Check lfs.url, and that the server has Git LFS turned on.",
  });
}
