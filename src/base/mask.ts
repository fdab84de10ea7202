/**
 * Puts `***` in place of the login of every URL in a text. A URL can land in any argument, and then
 * comes back as a path, a revision or a name, so this goes by the shape of the text alone:
 *
 *     https://user:password@host      any scheme; the password may hold a slash, a space or an @
 *     https://token@host              HTTP only, since the user of an SSH URL is no secret
 *     /cwd/https:/token@host          a URL that was resolved as a path
 *     '//token@host'                  what follows the colon of `<tree>:<path>`
 *     user:password@example.com/x     a URL that was typed without its scheme
 *
 * Errors, notices, standard error and reflogs all pass through here. Repetition is bounded, so that
 * the time stays linear in whatever a server or a hook prints.
 *
 * @module
 */

const AFTER_SCHEME = String.raw`(?<=[a-z]{2}:[/\\]{1,2})(?![/\\]|[a-z]:[/\\])`;
const AFTER_HTTP = String.raw`(?<=https?:[/\\]{1,3}|(?:^|[\s'"])//)`;
const TO_LAST_AT = String.raw`[^\s/\\]{0,4096}@`;
/** A colon that no port follows starts a password, which ends before the next URL at the latest. */
const USER = String.raw`[^\s/\\:@['"]{0,256}:(?!\d+(?:[^\w@]|$)|[\s:])`;
const PASSWORD = String.raw`(?:(?!:[/\\])[^\n@]){0,4096}@`;
const HOST = String.raw`(?:[\w.-]{1,253}\.[a-z]{2,}|\d+\.\d+\.\d+\.\d+|localhost)[/\\:]`;

const LOGIN = new RegExp(
  [
    `${AFTER_SCHEME}${USER}${PASSWORD}(?:${TO_LAST_AT})?`,
    String.raw`${AFTER_SCHEME}[^\s/\\:]{1,256}:${TO_LAST_AT}`,
    `${AFTER_HTTP}(?!@)${TO_LAST_AT}`,
    String.raw`(?<![\w.%+~:-])[\w.%+~-]{1,256}:[^\s/\\:]{1,4096}@(?=${HOST})`,
  ].join("|"),
  "gi",
);

export function maskLogins(text: string): string {
  return text.includes("@") ? text.replace(LOGIN, "***@") : text;
}

/** A copy of plain data, with every string in it masked. */
export function maskLoginsIn<Data>(data: Data): Data {
  if (typeof data === "string") return maskLogins(data) as Data;
  if (Array.isArray(data)) return data.map(maskLoginsIn) as Data;
  if (!data || Object.getPrototypeOf(data) !== Object.prototype) return data;
  const entries = Object.entries(data).map(([key, value]) => [key, maskLoginsIn(value)]);
  return Object.fromEntries(entries);
}

/** Masks an error of the runtime in place, as a program that logs ours prints its causes too. */
export function maskLoginsInCause(cause: unknown): unknown {
  if (!(cause instanceof Error)) return maskLoginsIn(cause);
  for (const key of ["stack", "message"] as const) {
    const value = maskLogins(cause[key] ?? "");
    if (value !== (cause[key] ?? "")) Reflect.defineProperty(cause, key, { value });
  }
  return cause;
}
