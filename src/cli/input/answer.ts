/** Reads an answer from the keyboard. Deno's `prompt` will not do: it writes to standard output. */
import { cancelled } from "../../base/error.ts";
import { onInterrupt } from "../../system/cleanup.ts";

const [CTRL_C, CTRL_D, CTRL_U] = ["\x03", "\x04", "\x15"];
const BACKSPACES = ["\b", "\x7f"];

/** A line as the terminal itself shows and edits it, or `undefined` at the end of input. */
export async function readAnswer(): Promise<string | undefined> {
  let answer = "";
  for await (const key of keys()) {
    if (key === "\n") return answer.replace(/\r$/, "");
    answer += key;
  }
  return undefined;
}

/** A line that is not shown. `showQuestion` is called once what is typed no longer appears. */
export async function readHiddenAnswer(showQuestion: () => void): Promise<string | undefined> {
  const restore = () => Deno.stdin.setRaw(false);
  const cancelCleanup = onInterrupt(restore);
  Deno.stdin.setRaw(true);
  try {
    showQuestion();
    const typed: string[] = [];
    for await (const key of keys()) {
      if (key === "\r" || key === "\n") return typed.join("");
      if (key === CTRL_C) throw cancelled();
      if (key === CTRL_D) break;
      if (key === CTRL_U) typed.length = 0;
      else if (BACKSPACES.includes(key)) typed.pop();
      else typed.push(key);
    }
    return undefined;
  } finally {
    restore();
    cancelCleanup();
  }
}

/** One key, without waiting for Enter. */
export async function readKey(): Promise<string | undefined> {
  const restore = () => Deno.stdin.setRaw(false);
  const cancelCleanup = onInterrupt(restore);
  Deno.stdin.setRaw(true);
  try {
    // An arrow key is several bytes, one of which could pass for an answer.
    const bytes = new Uint8Array(16);
    const key = new TextDecoder().decode(bytes.subarray(0, await Deno.stdin.read(bytes) ?? 0));
    if (key.includes(CTRL_C)) throw cancelled();
    return key === "" || key === CTRL_D ? undefined : key;
  } finally {
    restore();
    cancelCleanup();
  }
}

/** The typed characters, read a byte at a time, so that type-ahead is left for the next prompt. */
async function* keys(): AsyncGenerator<string> {
  const [byte, decoder] = [new Uint8Array(1), new TextDecoder()];
  while (await Deno.stdin.read(byte)) yield* decoder.decode(byte, { stream: true });
}
