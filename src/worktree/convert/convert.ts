/**
 * Converts a file's bytes between the worktree and the repository. `Converter` picks a path's
 * `Conversion` from its attributes and the config. Most need line ends at most: `toRepository` and
 * `toWorktree` convert those on any thread, and `checkSafeCrlf` reports what cannot be undone.
 *
 * A path with a filter, `ident` or an encoding (`needsPipeline`) goes through `pipeline.ts` on the
 * main thread instead. `filter.ts` says what a filter is, and `../lfs/filter.ts` is the built-in
 * one. `program_filter.ts` runs those that the config defines, the long-running ones through
 * `filter_process.ts`. `reencode.ts` applies `working-tree-encoding`.
 *
 * @module
 */
import type { Chunks } from "../../base/bytes.ts";
import { GitsnapError } from "../../base/error.ts";
import { namesUtf8 } from "../../base/text.ts";
import {
  crlfToLf,
  hasCarriageReturn,
  keepingCrlfTogether,
  lfToCrlf,
  LineEndCounts,
} from "../../format/line_ends.ts";
import type { ObjectStream } from "../../format/object/object.ts";
import type { AttributeValue } from "../../format/pattern/attributes_file.ts";
import type { Config } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import type { Attributes, PathAttributes } from "../rules/attributes.ts";

/** How one path is converted. Plain data, so that it can be sent to a worker. */
export interface Conversion {
  /** Whether line ends are converted: never, always, or if the content looks like text. */
  text: "no" | "yes" | "auto";
  /** Whether text has CRLF in the worktree. */
  crlf: boolean;
  /** The staged version has CRLF, so `auto` leaves it in and a file does not change by itself. */
  keepsCrlf?: boolean;
  /** The name of the filter, if it is built in or set up. */
  filter?: string;
  /** Whether `$Id$` holds the blob's id in the worktree. */
  ident?: boolean;
  /** The `working-tree-encoding`, unless that is UTF-8. */
  encoding?: string;
}

/** A line end that would not come back as it was, were the file stored and checked out again. */
export type LostLineEnd = "CRLF" | "LF";

export const NO_CONVERSION: Conversion = { text: "no", crlf: false };

/** Decides each path's conversion from its attributes and the config. */
export class Converter {
  readonly #config: Config;
  readonly #attributes: Attributes;
  /** The conversion of a path without attributes. */
  readonly #default: Conversion;

  constructor(config: Config, attributes: Attributes) {
    const auto = config.choice("core.autocrlf", ["true", "false", "input"]) ?? "false";
    const eol = config.string("core.eol")?.toLowerCase();
    const prefersCrlf = eol === "crlf" || (eol !== "lf" && IS_WINDOWS);
    this.#config = config;
    this.#attributes = attributes;
    this.#default = {
      text: auto === "false" ? "no" : "auto",
      crlf: auto === "true" || (auto === "false" && prefersCrlf),
    };
  }

  /** The conversion for staging a regular file. See also `Worktree.conversionOf`. */
  async forStoring(path: string): Promise<Conversion> {
    return this.#decide(await this.#attributes.of(path), "clean");
  }

  /** The conversion for checking out a regular file. */
  async forWriting(path: string): Promise<Conversion> {
    return this.#decide(await this.#attributes.of(path), "smudge");
  }

  #decide(attributes: PathAttributes, direction: "clean" | "smudge"): Conversion {
    if (attributes.size === 0) return this.#default;
    const conversion = this.#lineEnds(attributes);
    const filter = attributes.get("filter");
    const encoding = attributes.get("working-tree-encoding");
    if (typeof filter === "string" && this.#isSetUp(filter, direction)) conversion.filter = filter;
    if (attributes.get("ident") === true) conversion.ident = true;
    if (encoding && !namesUtf8(`${encoding}`)) conversion.encoding = `${encoding}`;
    return conversion;
  }

  #lineEnds(attributes: PathAttributes): Conversion {
    const asked = textSetting(attributes.get("text")) ?? textSetting(attributes.get("crlf"));
    const eol = attributes.get("eol");
    if (asked !== "no" && (eol === "lf" || eol === "crlf")) {
      return { text: asked === "auto" ? "auto" : "yes", crlf: eol === "crlf" };
    }
    if (asked === "input") return { text: "yes", crlf: false };
    return { text: asked ?? this.#default.text, crlf: this.#default.crlf };
  }

  /** Git skips a filter that has no program, unless it is required. */
  #isSetUp(filter: string, direction: "clean" | "smudge"): boolean {
    return filter === "lfs" || this.#config.boolean(`filter.${filter}.required`) ||
      [direction, "process"].some((key) => this.#config.string(`filter.${filter}.${key}`));
  }
}

/** Whether there is more to convert than line ends, which is all that this file's functions do. */
export function needsPipeline({ conversion }: { conversion: Conversion }): boolean {
  return conversion.filter !== undefined || conversion.encoding !== undefined || !!conversion.ident;
}

function textSetting(value: AttributeValue): Conversion["text"] | "input" | undefined {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return value === "auto" || value === "input" ? value : undefined;
}

/** A file's bytes as they are stored. */
export function toRepository(
  data: Uint8Array,
  conversion: Conversion,
): { data: Uint8Array; loses?: LostLineEnd } {
  if (conversion.text === "no" || !(conversion.crlf || hasCarriageReturn(data))) return { data };
  const { strips, loses } = planStoring(new LineEndCounts().add(data), conversion);
  return { data: strips ? crlfToLf(data) : data, loses };
}

/** As `toRepository`, for `size` bytes that `read` gives anew each time that it is called. */
export async function streamToRepository(
  read: () => Chunks,
  size: number,
  conversion: Conversion,
): Promise<{ open(): ObjectStream; loses?: LostLineEnd }> {
  const counts = conversion.text === "no" ? undefined : await countLineEnds(read());
  const plan = counts && planStoring(counts, conversion);
  const open = (): ObjectStream =>
    counts && plan?.strips
      ? { type: "blob", size: size - counts.crlf, chunks: convertChunks(read(), crlfToLf) }
      : { type: "blob", size, chunks: read() };
  return { open, loses: plan?.loses };
}

/** A blob's bytes as they are written to the worktree. */
export function toWorktree(data: Uint8Array, conversion: Conversion): Uint8Array {
  if (conversion.text === "no" || !conversion.crlf) return data;
  return addsCr(new LineEndCounts().add(data), conversion) ? lfToCrlf(data) : data;
}

/** As `toWorktree`, for a blob that `read` gives anew each time that it is called. */
export async function* streamToWorktree(
  read: () => Chunks | Promise<Chunks>,
  conversion: Conversion,
): AsyncGenerator<Uint8Array> {
  const converts = conversion.text !== "no" && conversion.crlf &&
    (conversion.text === "yes" || addsCr(await countLineEnds(await read()), conversion));
  yield* converts ? convertChunks(await read(), lfToCrlf) : await read();
}

export async function countLineEnds(chunks: Chunks): Promise<LineEndCounts> {
  const counts = new LineEndCounts();
  for await (const chunk of chunks) counts.add(chunk);
  return counts;
}

function planStoring(
  counts: LineEndCounts,
  conversion: Conversion,
): { strips: boolean; loses?: LostLineEnd } {
  const isAuto = conversion.text === "auto";
  if (isAuto && counts.isBinary) return { strips: false };
  const strips = counts.crlf > 0 && !(isAuto && conversion.keepsCrlf);
  if (!conversion.crlf) return { strips, loses: strips ? "CRLF" : undefined };
  return { strips, loses: counts.loneLf > 0 && (strips || counts.crlf === 0) ? "LF" : undefined };
}

function addsCr(counts: LineEndCounts, { text }: Conversion): boolean {
  return counts.loneLf > 0 && (text === "yes" || (counts.crlf === 0 && !counts.isBinary));
}

async function* convertChunks(
  chunks: Chunks,
  convert: (chunk: Uint8Array) => Uint8Array,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of keepingCrlfTogether(chunks)) yield convert(chunk);
}

/** Warns of a conversion that a checkout would not undo, or refuses it, as `core.safecrlf` says. */
export function checkSafeCrlf(
  { config, context }: { config: Config; context: Context },
  path: string,
  loses: LostLineEnd,
): void {
  const setting = config.choice("core.safecrlf", ["true", "false", "warn"]) ?? "warn";
  const gains = loses === "LF" ? "CRLF" : "LF";
  if (setting === "true") {
    throw new GitsnapError("bad_encoding", `${loses} would be replaced by ${gains} in ${path}`, {
      hint: `Save the file with ${gains} line ends, or set core.safecrlf to warn.`,
      data: { path },
    });
  }
  if (setting === "false") return;
  const change = `${loses} will be replaced by ${gains} the next time Git touches it`;
  context.notice("warning", `in the working copy of '${path}', ${change}`);
}
