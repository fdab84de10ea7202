/**
 * Reads standard input. This file yields lines and paths as they arrive, pathspecs.ts reads
 * `--pathspec-from-file`, and answer.ts the answer to a prompt.
 *
 * @module
 */
import { concatBytes } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { enforceLimit, LIMITS } from "../../base/limits.ts";
import { decodeText } from "../../base/text.ts";
import { unquotePath } from "../../format/quote.ts";

/** The whole lines in each piece of input, as soon as it is there. */
export async function* arrivingLines(
  input: AsyncIterable<Uint8Array>,
  usesNul = false,
): AsyncGenerator<string[]> {
  let unfinished: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of input) {
    const end = chunk.lastIndexOf(usesNul ? 0 : 0x0a) + 1;
    if (end > 0) {
      yield splitLines(decodeText(concatBytes([...unfinished, chunk.subarray(0, end)])), usesNul);
      [unfinished, length] = [[], 0];
    }
    unfinished.push(chunk.subarray(end));
    enforceLimit("the length of a line", length += chunk.length - end, LIMITS.textFile);
  }
  if (length > 0) yield [decodeText(concatBytes(unfinished))];
}

/** The paths on standard input, one a line. Output is flushed before waiting, for a caller in a dialogue. */
export async function* arrivingPaths(
  out: { flush(): Promise<void> },
  usesNul = false,
): AsyncGenerator<string> {
  for await (const lines of arrivingLines(Deno.stdin.readable, usesNul)) {
    yield* usesNul ? lines : lines.map(pathOnLine);
    await out.flush();
  }
}

export function splitLines(text: string, usesNul = false): string[] {
  const lines = text.split(usesNul ? "\0" : /\r?\n/);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

/** A path as git prints it, which may be in quotes. */
export function pathOnLine(line: string): string {
  const path = line.startsWith('"') ? unquotePath(line)?.path : line;
  if (path !== undefined) return path;
  throw new GitsnapError("invalid_argument", `this line is badly quoted: ${line}`);
}
