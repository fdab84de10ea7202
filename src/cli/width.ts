import { isAscii } from "../base/text.ts";

/** How many columns of a terminal `text` takes. Colour codes take none. */
export function displayWidth(text: string): number {
  const plain = withoutColors(text).replaceAll("\x1b", "");
  if (isAscii(plain)) return plain.length;
  let width = 0;
  for (const character of plain) width += widthOf(character);
  return width;
}

export function withoutColors(text: string): string {
  // deno-lint-ignore no-control-regex
  return text.replace(/\x1b\[[\d;]*m/g, "");
}

let patterns: Record<"zero" | "wide", RegExp> | undefined;

/** The patterns are made at their first use, since Unicode's properties are slow to look up. */
function widthOf(character: string): number {
  patterns ??= {
    zero: /[\p{Mn}\p{Me}\u1160-\u11ff]|(?!\u00ad)\p{Cf}/u,
    // East Asian wide and full-width blocks, and emoji other than the halves of flags.
    wide: new RegExp(
      "[\u1100-\u115f\u2e80-\u303e\u3041-\u4dbf\u4e00-\ua4cf\uac00-\ud7a3\uf900-\ufaff" +
        "\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]" +
        "|(?!\\p{RI})\\p{Emoji_Presentation}",
      "u",
    ),
  };
  return patterns.zero.test(character) ? 0 : patterns.wide.test(character) ? 2 : 1;
}
