/** Prints refs by a `--format`, for `for-each-ref`, `branch` and `tag`. */
import { printable } from "../../base/text.ts";
import { colorSequence } from "../../format/config/color.ts";
import { parseRefTemplate, type TemplatePart } from "../../format/refs/template.ts";
import { fieldReader } from "../../ops/shared/refs/fields.ts";
import { trailerSyntax } from "../../store/config/trailers.ts";
import type { Ref } from "../../store/refs/refs.ts";
import { type Columns, inColumns } from "../columns.ts";
import { fitToColumn } from "../log/columns.ts";
import { trailersValue } from "../log/trailers.ts";
import { RESET } from "../output.ts";
import type { Session } from "../session.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  "\n": "n",
  "\r": "r",
  "\t": "t",
  "\f": "f",
  "\v": "v",
};

/** Text as a string of each language. */
const QUOTERS = {
  shell: (text: string) => `'${text.replace(/['!]/g, "'\\$&'")}'`,
  perl: (text: string) => `'${text.replace(/['\\]/g, "\\$&")}'`,
  python: (text: string) => `'${text.replace(/['\\\n]/g, escaped)}'`,
  tcl: (text: string) => `"${text.replace(/[[\]{}$\\"\n\r\t\f\v]/g, escaped)}"`,
};

const ALIGNMENTS = { left: "<", middle: "><", right: ">" };

interface Style {
  format: string;
  quoting?: keyof typeof QUOTERS;
  omitsEmpty?: boolean;
  columns?: Columns;
  columnGap?: number;
  /** What stands for the name of a detached HEAD. */
  detachedLabel?: string;
}

type Fields = Readonly<Record<string, string>>;
type Fill = (fields: Fields) => string;

/** Prints a line for each item. Under `--json` the item gets the format's `fields` instead. */
export async function reportFormatted<Item extends object>(
  session: Session,
  items: readonly Item[],
  refOf: (item: Item) => Ref,
  style: Style,
): Promise<void> {
  const template = new RefTemplate(session, style);
  const names = [...template.fields];
  const read = await fieldReader(session.repo, names);
  async function* withFields(): AsyncGenerator<Item & { fields: Fields }> {
    for (const item of items) {
      const ref = refOf(item);
      const fields = await read(ref);
      if (ref.name === "HEAD" && style.detachedLabel && !session.json) {
        for (const name of names) {
          if (name.startsWith("refname")) fields[name] = style.detachedLabel;
        }
      }
      yield { ...item, fields };
    }
  }
  const lines: string[] = [];
  await session.reportEach(withFields(), ({ fields }, out) => {
    const line = template.fill(fields);
    if (style.columns) lines.push(line);
    else if (line !== "" || !style.omitsEmpty) out.line(line);
  });
  if (!style.columns || session.json) return;
  for (const line of inColumns(lines, style.columns, style.columnGap ?? 1)) session.out.line(line);
}

class RefTemplate {
  /** The fields that `fill` must be given. */
  readonly fields = new Set<string>();
  readonly fill: Fill;
  readonly #session: Session;
  #endsInColor = false;

  constructor(session: Session, { format, quoting }: Style) {
    this.#session = session;
    const fill = this.#sequence(parseRefTemplate(format), quoting && QUOTERS[quoting]);
    this.fill = this.#endsInColor ? (fields) => fill(fields) + RESET : fill;
  }

  /** Only the top level is quoted, so that a block becomes one string. */
  #sequence(parts: readonly TemplatePart[], quote?: (text: string) => string): Fill {
    const fills = parts.map((part): Fill => {
      const fill = this.#part(part);
      return quote && part.kind !== "text" ? (fields) => quote(fill(fields)) : fill;
    });
    return (fields) => fills.map((fill) => fill(fields)).join("");
  }

  #part(part: TemplatePart): Fill {
    if (part.kind === "text") return () => part.text;
    if (part.kind === "field") return this.#field(part.field);
    const [first, then, otherwise] = part.sections.map((section) => this.#sequence(section));
    if (part.kind === "if") {
      return (fields) => (part.test(first(fields)) ? then : otherwise)?.(fields) ?? "";
    }
    const column = { width: part.width, align: ALIGNMENTS[part.position] };
    return (fields) => fitToColumn(first(fields), column);
  }

  #field(field: string): Fill {
    const { out, config } = this.#session;
    if (field.startsWith("color:")) {
      const color = field.slice("color:".length);
      const sequence = colorSequence(color);
      this.#endsInColor = out.isColored && color !== "reset";
      return () => out.isColored ? sequence : "";
    }
    const [isTrailers, star, options = ""] = /^(\*?)(?:contents:)?trailers(?::(.*))?$/s
      .exec(field) ?? [];
    const name = isTrailers ? `${star}contents` : field;
    const trailers = isTrailers && trailersValue(options, trailerSyntax(config));
    this.fields.add(name);
    return (fields) => {
      const text = trailers ? trailers({ message: fields[name] }) : fields[name];
      return out.isTerminal ? printable(text) : text;
    };
  }
}

function escaped(character: string): string {
  return `\\${ESCAPES[character] ?? character}`;
}
