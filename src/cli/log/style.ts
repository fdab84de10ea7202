/** The flags and settings that say how a commit is printed. */
import { GitsnapError, unsupported } from "../../base/error.ts";
import { namesUtf8 } from "../../base/text.ts";
import { type DateFormatter, dateFormatter } from "../../format/date/display.ts";
import type { Oid } from "../../format/hash.ts";
import type { TrailerSyntax } from "../../format/object/trailers.ts";
import type { CommitDetails } from "../../ops/shared/log/types.ts";
import type { Config } from "../../store/config/config.ts";
import { trailerSyntax } from "../../store/config/trailers.ts";
import type { Flags, FlagValues } from "../flags.ts";
import { ABBREV_FLAG, abbreviator } from "../objects/abbreviation.ts";
import type { Output } from "../output.ts";
import type { Session } from "../session.ts";

export const STYLE_FLAGS = {
  oneline: { help: "One line for each commit: its short id and subject" },
  pretty: {
    aliases: ["format"],
    value: "format",
    implied: "medium",
    help: "oneline, short, medium, full, fuller, reference, raw, or text with placeholders",
  },
  date: {
    value: "style",
    group: "date",
    help:
      "relative, human, iso, iso-strict, rfc, short, raw, unix or format:<strftime>; add -local for this time zone",
  },
  "relative-date": { group: "date", help: "The same as --date=relative" },
  decorate: {
    value: "names",
    implied: "short",
    choices: ["short", "full", "auto", "no"],
    negated: "no",
    help: "Name the refs that point to each commit",
  },
  "abbrev-commit": { negated: false, help: "Shorten each commit's id" },
  abbrev: ABBREV_FLAG,
  mailmap: {
    aliases: ["use-mailmap"],
    help: "Give people their names from .mailmap (the default)",
  },
  encoding: {
    value: "name",
    negatable: false,
    help: "Print in this encoding; only UTF-8 is supported",
  },
  "no-notes": { negated: false, help: "Leave out the commits' notes" },
  "show-signature": {
    help: "Check the signature of each signed commit",
  },
} as const satisfies Flags;

const NAMED_FORMATS = ["raw", "medium", "short", "fuller", "full", "oneline"] as const;
const REFERENCE = "%C(auto)%h (%s, %ad)";

export interface CommitStyle {
  out: Output;
  terminalWidth(): number;
  format: typeof NAMED_FORMATS[number] | "template";
  /** The text with placeholders, if that is the format. */
  template: string;
  /** Whether each commit ends in a newline, or only has one between itself and the next. */
  isTerminated: boolean;
  date: DateFormatter;
  /** Whether a date style was asked for. Reflogs then show dates in place of numbers. */
  isDateChosen: boolean;
  shorten(oid: Oid): string;
  shortensCommit: boolean;
  decorate: "short" | "full" | "no";
  showsSignatures: boolean;
  trailerSyntax: TrailerSyntax;
  /** The encoding that git would print in, if it is not UTF-8. */
  otherEncoding: string | undefined;
  showsParents?: boolean;
  showsSide?: boolean;
  showsEquivalence?: boolean;
  /** The details that the operation must load for this style. */
  details: CommitDetails;
}

interface Input {
  flags: FlagValues<typeof STYLE_FLAGS>;
  order: readonly string[];
}

export function readStyle(session: Session, { flags, order }: Input): CommitStyle {
  const { config, out, repo } = session;
  const showsSignatures = flags["show-signature"] ?? config.boolean("log.showSignature") ?? false;
  const isOneline = order.findLast((name) => name === "oneline" || name === "pretty") === "oneline";
  const given = isOneline ? "oneline" : flags.pretty;
  const format = resolveFormat(config, given ?? config.string("format.pretty") ?? "medium");
  const date = flags["relative-date"] ? "relative" : flags.date;
  const defaultDate = format.template === REFERENCE ? "short" : config.string("log.date");
  const decorate = decorateMode(session, flags, format.format);
  const showsNotes = flags["no-notes"] === undefined ? given === undefined : !flags["no-notes"];
  const lastShortening = order.findLast((name) => name === "oneline" || name === "abbrev-commit");
  return {
    ...format,
    out,
    date: dateFormatter(forOutput(date ?? defaultDate ?? "default", out)),
    isDateChosen: date !== undefined,
    shorten: abbreviator(repo, flags.abbrev),
    shortensCommit: lastShortening
      ? flags[lastShortening]!
      : format.format !== "raw" && !!config.boolean("log.abbrevCommit"),
    decorate,
    showsSignatures,
    otherEncoding: otherEncoding(config, flags.encoding),
    terminalWidth: () => session.width,
    trailerSyntax: trailerSyntax(config),
    details: {
      decorate: decorate !== "no" || /%[-+ ]?([dD]|\(decorate)/.test(format.template),
      notes: showsNotes || (!flags["no-notes"] && /%[-+ ]?N/.test(format.template)),
      signatures: showsSignatures || /%[-+ ]?G/.test(format.template),
      mailmap: flags.mailmap,
    },
  };
}

function resolveFormat(
  config: Config,
  text: string,
): Pick<CommitStyle, "format" | "template" | "isTerminated"> {
  for (const seen = new Set<string>(); !seen.has(text);) {
    seen.add(text);
    const [, kind, template] = /^(t?format:)?(.*)$/s.exec(text)!;
    if (kind || text === "" || text.includes("%")) {
      return { format: "template", template, isTerminated: kind !== "format:" };
    }
    if (text === "reference") {
      return { format: "template", template: REFERENCE, isTerminated: true };
    }
    if (text === "email" || text === "mboxrd") throw unsupported(`the format '${text}'`);
    const format = NAMED_FORMATS.find((name) => name === text);
    if (format) return { format, template: "", isTerminated: format === "oneline" };
    const alias = /^[a-z][a-z0-9-]*$/i.test(text) ? config.string(`pretty.${text}`) : undefined;
    text = alias ?? text;
  }
  throw new GitsnapError("invalid_argument", `invalid --pretty format: ${text}`, {
    hint: `Use ${NAMED_FORMATS.join(", ")}, reference, or text with placeholders such as '%h %s'.`,
  });
}

function decorateMode(
  { config, out }: Session,
  flags: Input["flags"],
  format: CommitStyle["format"],
): CommitStyle["decorate"] {
  const mode = flags.decorate || format === "raw"
    ? flags.decorate ?? "no"
    : config.choice("log.decorate", ["short", "full", "auto", "true", "false"]) ?? "auto";
  if (mode === "auto") return out.isTerminal ? "short" : "no";
  return mode === "true" ? "short" : mode === "false" ? "no" : mode;
}

/** `auto:<style>` is that style on a terminal only. */
function forOutput(style: string, { isTerminal }: Output): string {
  return !style.startsWith("auto:") ? style : isTerminal ? style.slice("auto:".length) : "default";
}

function otherEncoding(config: Config, flag?: string): string | undefined {
  const encoding = flag ?? config.string("i18n.logOutputEncoding") ??
    config.string("i18n.commitEncoding");
  return encoding && !namesUtf8(encoding) ? encoding : undefined;
}
