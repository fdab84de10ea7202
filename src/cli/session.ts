import { collectBytes } from "../base/bytes.ts";
import { hasCode, toGitsnapError } from "../base/error.ts";
import { maskLogins, maskLoginsIn } from "../base/mask.ts";
import { parseBoolean } from "../format/config/parse.ts";
import { quotePath } from "../format/quote.ts";
import { openIn } from "../ops/open.ts";
import type { Config } from "../store/config/config.ts";
import { loadOuterConfig } from "../store/config/files.ts";
import type { Repository } from "../store/repository.ts";
import type { Context } from "../system/context.ts";
import { shellCommand, startProgram } from "../system/program.ts";
import { Palette } from "./colors.ts";
import { runInForeground } from "./foreground.ts";
import { type Output, OutputClosed, toJson } from "./output.ts";
import type { Terminal } from "./terminal.ts";

/** What a running command has: its repository, and the ways to talk to the user. */
export class Session {
  readonly context: Context;
  readonly out: Output;
  readonly terminal: Terminal;
  /** Whether `--json` was given. */
  readonly json: boolean;
  /** For a command that returns none. `--check` sets it, wherever a diff is printed. */
  exitCode = 0;
  /** What `--paginate` or `--no-pager` chose, and `false` once the pager runs. */
  #pages: boolean | undefined;
  #masksLogins = false;
  #isColorForced = false;
  #repo: Repository | undefined;
  #outerConfig: Config | undefined;
  #quotesNonAscii: boolean | undefined;

  constructor(
    context: Context,
    out: Output,
    terminal: Terminal,
    modes: { json: boolean; mayPage: boolean; mustPage?: boolean },
  ) {
    this.context = context;
    this.out = out;
    this.terminal = terminal;
    this.json = modes.json;
    this.#pages = modes.mayPage && modes.mustPage;
  }

  get repo(): Repository {
    return this.#repo ??= openIn(this.context);
  }

  /** The repository, for commands that also work outside one. */
  get repoIfAny(): Repository | undefined {
    try {
      return this.repo;
    } catch (error) {
      if (hasCode(error, "not_a_repository")) return undefined;
      throw error;
    }
  }

  /**
   * The repository, for commands that want only its config. One in a format that gitsnap lacks gets
   * a warning, and does not stop them.
   */
  get repoIfSupported(): Repository | undefined {
    const repo = this.#repoOrRefusal();
    if (!(repo instanceof Error)) return repo;
    this.context.notice("warning", `ignoring this repository's config: ${repo.message}`);
    return undefined;
  }

  #repoOrRefusal(): Repository | Error | undefined {
    try {
      return this.repoIfAny;
    } catch (error) {
      if (hasCode(error, "unsupported")) return error;
      throw error;
    }
  }

  /** A command that needs the repository fails when it asks for that, not for a setting. */
  get config(): Config {
    if (this.#outerConfig) return this.#outerConfig;
    const repo = this.#repoOrRefusal();
    return (repo instanceof Error ? undefined : repo?.config) ??
      (this.#outerConfig = loadOuterConfig(this.context));
  }

  /** A result can repeat an argument, so where one holds a login, standard output is masked too. */
  maskLoginsFrom(words: readonly string[]): void {
    this.#masksLogins = words.some((word) => maskLogins(word) !== word);
    this.out.masksLogins = this.#masksLogins && !this.json;
  }

  #toJson(data: unknown): string {
    return toJson(this.#masksLogins ? maskLoginsIn(data) : data);
  }

  /** Prints an operation's result: as it is under `--json`, and otherwise through `asText`. */
  async report<Data>(
    data: Data,
    asText?: (data: Data, out: Output) => Promise<void> | void,
  ): Promise<void> {
    if (this.json) return this.out.line(this.#toJson(data));
    try {
      await asText?.(data, this.out);
    } catch (error) {
      // A change that was made must not end as a failure because it could not be described.
      if (!this.#repo?.hasChanged || error instanceof OutputClosed) throw error;
      const { message } = toGitsnapError(error);
      this.context.notice("warning", `the work is done, but its summary failed: ${message}`);
    }
  }

  /** As `report`, for a list that is printed as it arrives. Under `--json` it is one array. */
  async reportEach<Item>(
    items: Iterable<Item> | AsyncIterable<Item>,
    asText: (item: Item, out: Output) => Promise<void> | void,
  ): Promise<void> {
    let separator = "[";
    for await (const item of items) {
      if (this.json) this.out.write(`${separator}\n${this.#toJson(item)}`);
      // Even awaiting nothing takes time, which counts in a long list.
      const printing = this.json ? undefined : asText(item, this.out);
      if (printing) await printing;
      const draining = this.out.drain();
      if (draining) await draining;
      separator = ",";
    }
    if (this.json) this.out.line(separator === "[" ? "[]" : "\n]");
  }

  /** A line for people on standard error, where git puts what is not a result. Not under `--json`. */
  say(text: string): void {
    if (!this.json) this.terminal.say(text);
  }

  /** A path for line-based output, quoted as `core.quotePath` says. */
  quote(path: string): string {
    return quotePath(path, this.#quotesNonAscii ??= this.config.boolean("core.quotePath") ?? true);
  }

  /** Turns colour on by `--color`, else `color.<area>`, `color.ui`, `NO_COLOR` and the terminal. */
  useColor(area: string, flag?: "always" | "never" | "auto"): void {
    const settings = ["always", "never", "auto", "true", "false"] as const;
    const key = area === "diff" ? this.config.lastKey("color.diff", "diff.color") : `color.${area}`;
    const when = flag ?? this.config.choice(key, settings) ??
      this.config.choice("color.ui", settings) ?? "auto";
    const { NO_COLOR, TERM } = this.context.env;
    const isWanted = this.out.isTerminal && !NO_COLOR && TERM !== "dumb";
    this.#isColorForced = when === "always";
    const isOn = this.#isColorForced || ((when === "auto" || when === "true") && isWanted);
    this.out.palette = isOn ? new Palette(this.config) : undefined;
  }

  /** Sends the output through the user's pager, when it would go to a terminal. */
  usePager(command: string, byDefault = true): void {
    if (this.json || this.#pages === false || !this.out.isTerminal) return;
    const { env } = this.context;
    const own = this.config.entriesOf(`pager.${command}`).findLast((entry) =>
      this.config.mayRun(entry)
    );
    const isOn = own && parseBoolean(own.value);
    const pager = env.GIT_PAGER ?? (isOn === undefined ? own?.value : undefined) ??
      this.config.program("core.pager") ?? env.PAGER ?? "less";
    const isWanted = this.#pages ?? (own ? isOn !== false : byDefault);
    if (!isWanted || pager === "" || pager === "cat") return;
    try {
      const process = startProgram(this.context, shellCommand(pager), {
        env: { LESS: env.LESS ?? "FRX", LV: env.LV ?? "-c", GIT_PAGER_IN_USE: "true" },
        stdout: "inherit",
        stderr: "inherit",
      });
      runInForeground(process.status);
      this.out.pageThrough(process);
      this.#pages = false;
      const keepsColor = this.config.boolean(this.config.lastKey("color.pager", "pager.color"));
      if (keepsColor === false && !this.#isColorForced) this.out.palette = undefined;
      this.terminal.showsProgress = false;
    } catch (error) {
      // Without a pager, or the permission to run one, the output is still worth having.
      if (!hasCode(error, "program_failed") && !(error instanceof Deno.errors.NotCapable)) {
        throw error;
      }
    }
  }

  /** The width of the terminal, or of the output that `COLUMNS` asks for. */
  get width(): number {
    return Number.parseInt(this.context.env.COLUMNS ?? "") ||
      (this.out.isTerminal && Deno.stdout.isTerminal() && Deno.consoleSize().columns) || 80;
  }

  readStdin(): Promise<Uint8Array> {
    return collectBytes(Deno.stdin.readable);
  }

  close(): void {
    this.#repo?.close();
  }
}
