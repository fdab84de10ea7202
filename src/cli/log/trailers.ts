import { unsupported } from "../../base/error.ts";
import {
  findAlias,
  parseTrailer,
  trailerLines,
  type TrailerSyntax,
} from "../../format/object/trailers.ts";

const OPTIONS = [
  "key",
  "only",
  "unfold",
  "keyonly",
  "valueonly",
  "separator",
  "key_value_separator",
];

/** `%(trailers:<options>)` */
export function trailersValue(
  optionText: string,
  syntax: TrailerSyntax,
): (commit: { message: string }) => string {
  const options = optionText.split(",").filter(Boolean).map((option) => option.split(/=(.*)/s));
  const unknown = options.find(([name]) => !OPTIONS.includes(name));
  if (unknown) throw unsupported(`'${unknown[0]}' in %(trailers)`, `Use ${OPTIONS.join(", ")}.`);
  const valuesOf = (wanted: string) =>
    options.filter(([name]) => name === wanted).map(([, value = "true"]) => unescaped(value));
  const isOn = (name: string) => /^(true|yes|on|1)$/i.test(valuesOf(name).at(-1) ?? "");
  const keys = valuesOf("key").map((key) => key.replace(/:$/, "").toLowerCase());
  // A key turns `only` on, and a later `only` may turn it off again.
  const isOnly = options.findLast(([name]) => name === "key" || name === "only")?.[0] === "key" ||
    isOn("only");
  const separator = valuesOf("separator").at(-1);

  function shown(trailer: string): string[] {
    const { key: typed, value = "" } = parseTrailer(trailer, syntax.separators) ?? {};
    const key = typed && (findAlias(syntax.aliases, typed)?.key ?? typed);
    if (key === undefined) return isOnly ? [] : [trailer];
    if (keys.length > 0 && !keys.includes(key.toLowerCase())) return [];
    const text = isOn("unfold") ? value.replace(/\n\s*/g, " ").trim() : value.trim();
    if (isOn("keyonly") || isOn("valueonly")) return [isOn("keyonly") ? key : text];
    return [key + (valuesOf("key_value_separator").at(-1) ?? ": ") + text];
  }

  return ({ message }) => {
    // Older versions of git listed a merge's conflicts at the end of its message.
    const block = trailerLines(message.replace(/\nConflicts:\n(\t.*\n|\n)*$/, "\n"), syntax).join(
      "\n",
    );
    if (block === "") return "";
    const trailers = options.length === 0 ? [block] : block.split(/\n(?![ \t])/).flatMap(shown);
    return trailers.map((trailer) => separator === undefined ? `${trailer}\n` : trailer).join(
      separator ?? "",
    );
  };
}

/** The value of a placeholder's option, in which `%n`, `%%` and `%x2C` stand for characters. */
export function unescaped(text: string): string {
  return text.replace(
    /%[n%]|%x([0-7][0-9a-f])/gi,
    (code, hex) => hex ? String.fromCharCode(parseInt(hex, 16)) : code === "%%" ? "%" : "\n",
  );
}
