import { GitsnapError } from "../../base/error.ts";

const COLORS = "black red green yellow blue magenta cyan white".split(" ");
/** The codes that turn each attribute on and off. */
const ATTRIBUTES = new Map([
  ["bold", [1, 22]],
  ["dim", [2, 22]],
  ["italic", [3, 23]],
  ["ul", [4, 24]],
  ["blink", [5, 25]],
  ["reverse", [7, 27]],
  ["strike", [9, 29]],
]);

/** The escape sequence for git's way to write a colour: attributes, foreground and background. */
export function colorSequence(text: string): string {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const attributes = new Set<number>();
  const colors: string[] = [];
  for (const word of words.filter((word) => word !== "reset")) {
    const [, no, name] = /^(no-?(?!rmal))?(.*)$/s.exec(word)!;
    const attribute = ATTRIBUTES.get(name)?.[no ? 1 : 0];
    const color = colors.length < 2 ? colorCode(word, colors.length === 0 ? 30 : 40) : undefined;
    if (attribute) attributes.add(attribute);
    else if (color !== undefined) colors.push(color);
    else {
      throw new GitsnapError("invalid_argument", `invalid color value: ${text}`, {
        hint: "Write it like 'red', 'bold blue', 'ul #ff8800 black' or 'reset'.",
      });
    }
  }
  const codes = [...[...attributes].sort((a, b) => a - b), ...colors.filter(Boolean)];
  if (words.includes("reset")) return `\x1b[${["", ...codes].join(";")}m`;
  return codes.length > 0 ? `\x1b[${codes.join(";")}m` : "";
}

function colorCode(word: string, base: number): string | undefined {
  if (word === "normal" || word === "-1") return "";
  if (word === "default") return `${base + 9}`;
  if (/^#([0-9a-f]{3}){1,2}$/.test(word)) {
    const hex = word.length === 4 ? word.slice(1).replace(/./g, "$&$&") : word.slice(1);
    return `${base + 8};2;${Uint8Array.fromHex(hex).join(";")}`;
  }
  const named = COLORS.indexOf(word.replace(/^bright/, ""));
  const number = named >= 0
    ? named + (word.startsWith("bright") ? 8 : 0)
    : /^\d+$/.test(word)
    ? +word
    : 256;
  if (number > 255) return undefined;
  return number < 8
    ? `${base + number}`
    : number < 16
    ? `${base + 52 + number}`
    : `${base + 8};5;${number}`;
}
