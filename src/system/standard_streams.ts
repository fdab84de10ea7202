import { writeAll } from "./files.ts";
import { IS_WINDOWS } from "./platform.ts";

interface Stream {
  writeSync(bytes: Uint8Array): number;
  isTerminal(): boolean;
}

/** Each stream's decoder holds the start of a character that the next write completes. */
const decoders = new WeakMap<Stream, TextDecoder>();

/** Writes to standard output or error. Pipes and files get every byte as it is. */
export function writeToStream(stream: Stream, bytes: Uint8Array): void {
  if (IS_WINDOWS && stream.isTerminal()) writeToConsole(stream, bytes);
  else writeAll(stream, bytes);
}

/** A Windows console fails on bytes that are not UTF-8, so it gets U+FFFD in their place. */
export function writeToConsole(stream: Stream, bytes: Uint8Array): void {
  const decoder = decoders.get(stream) ?? new TextDecoder("utf-8", { ignoreBOM: true });
  decoders.set(stream, decoder);
  writeAll(stream, new TextEncoder().encode(decoder.decode(bytes, { stream: true })));
}
