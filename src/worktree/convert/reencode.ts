/** `working-tree-encoding`: the repository holds UTF-8, and the worktree the encoding that is named. */
import { equalBytes } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { decodeText, encodeText } from "../../base/text.ts";
import { findEncoding } from "../../format/encoding/encoding.ts";
import type { FileToClean, FilterHost } from "./filter.ts";

/** A file that is not in its encoding is never stored. To be compared, it is taken as it is. */
export function toUtf8(
  host: FilterHost,
  { path, isStored }: FileToClean,
  name: string,
  data: Uint8Array,
): Uint8Array {
  if (data.length === 0) return data;
  function fail(message: string, hint: string): Uint8Array {
    if (isStored) throw new GitsnapError("bad_encoding", message, { hint, data: { path } });
    host.context.notice("warning", message);
    return data;
  }
  const failure = `failed to encode '${path}' from ${name} to UTF-8`;
  const encoding = findEncoding(name);
  if (!encoding) {
    const hint = "Correct its working-tree-encoding attribute, or use git for this file.";
    return fail(`${failure}: that encoding is not supported`, hint);
  }
  const mark = encoding.checkMark?.(data);
  if (mark) {
    const hint = `Use ${mark.instead} as its working-tree-encoding.`;
    return fail(`BOM is ${mark.problem} in '${path}' if encoded as ${name}`, hint);
  }
  const text = encoding.decode(data);
  const hint = `Save the file as ${name}, or correct its working-tree-encoding attribute.`;
  if (text === undefined) return fail(failure, hint);
  if (isStored && encoding.mayBeAmbiguous) {
    if (!equalBytes(encoding.encode(text) ?? new Uint8Array(), data)) {
      const message = `encoding '${path}' from ${name} to UTF-8 and back is not the same`;
      if (mustRoundTrip(host, name)) fail(message, "See core.checkRoundtripEncoding.");
      host.context.notice("warning", message);
    }
  }
  return encodeText(text);
}

function mustRoundTrip({ config }: FilterHost, name: string): boolean {
  const names = config.string("core.checkRoundtripEncoding") ?? "SHIFT-JIS";
  return names.toUpperCase().split(/[\s,]+/).includes(name.toUpperCase());
}

/** As in git, a blob that cannot be converted is written as it is, and stops no checkout. */
export function fromUtf8(
  { context }: FilterHost,
  path: string,
  name: string,
  data: Uint8Array,
): Uint8Array {
  if (data.length === 0) return data;
  const encoding = findEncoding(name);
  const text = decodeText(data);
  const encoded = text.isWellFormed() ? encoding?.encode(text) : undefined;
  if (encoded) return encoded;
  const cause = encoding ? "" : ", which is not supported";
  const failure = `failed to encode '${path}' from UTF-8 to ${name}${cause}`;
  context.notice("warning", `${failure}; it is written as it is stored`);
  return data;
}
