/**
 * Asks git's credential helpers, and then the user, for a login. A helper is run with `get`,
 * `store` or `erase`. It answers with a user and a password, or with an `authtype` such as `Bearer`
 * and a `credential`.
 *
 * @module
 */
import { isAbsolute, join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { decodeText, encodeText, printable } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import {
  type CredentialFields,
  encodeCredential,
  parseCredential,
} from "../../format/credential.ts";
import { quoteForShell } from "../../format/quote.ts";
import type { Config, Settings } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import { stat } from "../../system/files.ts";
import { helperDirectories } from "../../system/git_installation.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import { percentDecode } from "../url.ts";
import { type CredentialAction, useCredentialFile } from "./credential_file.ts";
import { configForUrl, type RequestTarget } from "./url_config.ts";

const CAPABILITIES = ["authtype", "state"];

/** A login. One from a helper has all the fields that are to be said back to the helpers. */
export interface Credential extends CredentialFields {
  /** Where the login came from, for messages. */
  source: string;
  /** The whole `Authorization` value, if it is not made from `username` and `password`. */
  header?: string;
}

export class CredentialHelpers {
  /** The server's latest `WWW-Authenticate` values, from which a helper learns how to log in. */
  challenges: string[] = [];
  readonly #settings: Settings;
  readonly #config: Config;
  readonly #request: CredentialFields;

  constructor(settings: Settings, requestTarget: RequestTarget) {
    const { url, username } = requestTarget;
    this.#settings = settings;
    this.#config = configForUrl(settings, "credential", requestTarget);
    const usesPath = this.#config.boolean("credential.useHttpPath");
    this.#request = {
      protocol: url.protocol.slice(0, -1),
      host: url.host,
      path: usesPath ? percentDecode(url.pathname.slice(1)) : undefined,
      username: username ?? this.#config.string("credential.username"),
    };
  }

  /** Equal for two requests exactly when one answer serves both. */
  get key(): string {
    return JSON.stringify(this.#request);
  }

  /** `previous` is the stage before, in a login of several. */
  async get(previous?: CredentialFields): Promise<Credential | undefined> {
    const source = "a credential helper";
    let known: CredentialFields = {
      username: this.#request.username,
      authtype: previous?.authtype,
    };
    const states: string[] = [];
    for (const helper of this.#config.resettableList("credential.helper")) {
      const answer = await this.#run(helper, "get", {
        ...known,
        ...this.#question(known),
        "capability[]": CAPABILITIES,
        "state[]": previous?.["state[]"],
      });
      states.push(...answer["state[]"] ?? []);
      known = { ...known, ...answer, "state[]": states };
      if ((Number(known.password_expiry_utc) || Infinity) < Date.now() / 1000) {
        known.password = known.credential = known.password_expiry_utc = undefined;
      }
      if (known.authtype && known.credential) return { ...known, source, header: headerOf(known) };
      if (known.username !== undefined && known.password !== undefined) return { ...known, source };
      if (parseBoolean(answer.quit ?? "")) return undefined;
    }
    let { username, password } = known;
    username ??= await this.#ask("Username");
    if (username === undefined) return undefined;
    password ??= await this.#ask("Password", username);
    return password === undefined ? undefined : { username, password, source: "the prompt" };
  }

  /** Tells every helper that a login worked, or that it did not. */
  async tell(action: "store" | "erase", login: CredentialFields): Promise<void> {
    const fields = {
      ...login,
      ...this.#question(login),
      "capability[]": CAPABILITIES.filter((name) => login["capability[]"]?.includes(name)),
    };
    for (const helper of this.#config.resettableList("credential.helper")) {
      await this.#run(helper, action, fields);
    }
  }

  /** What is asked about, whatever a helper has answered. */
  #question({ username }: CredentialFields): CredentialFields {
    const oneWay = { continue: undefined, quit: undefined };
    return { ...this.#request, username, "wwwauth[]": this.challenges, ...oneWay };
  }

  async #run(
    helper: string,
    action: CredentialAction,
    fields: CredentialFields,
  ): Promise<CredentialFields> {
    const { context } = this.#settings;
    const input = encodeText(encodeCredential(fields));
    const [, name, args] = /^(\S*)(.*)$/s.exec(helper)!;
    if (name === "store") return useCredentialFile(context, args, action, fields);
    const isCommand = helper.startsWith("!") || isAbsolute(helper);
    // `cache`, like `store`, is git itself under another name.
    const program = isCommand || name === "cache" ? undefined : findHelper(context, name);
    if (!isCommand && !program) {
      const problem = name === "cache" ? "is not supported" : "was not found";
      if (action === "get") context.notice("warning", `the credential helper '${name}' ${problem}`);
      return {};
    }
    const command = program ? quoteForShell(program) + args : helper.replace(/^!/, "");
    const words = program && args === "" ? [program, action] : shellCommand(`${command} ${action}`);
    return parseCredential(await outputOf(context, words, input) ?? "");
  }

  async #ask(what: "Username" | "Password", username?: string): Promise<string | undefined> {
    const { context, config } = this.#settings;
    const { env } = context;
    // Helpers read this setting too, and have more words for it than git has.
    const interactive = this.#config.entriesOf("credential.interactive").at(-1)?.value ?? "true";
    if (interactive === "never" || parseBoolean(interactive) === false) return undefined;
    const { protocol, host, path } = this.#request;
    const address = `${username ? `${username}@` : ""}${host}${path ? `/${path}` : ""}`;
    const question = printable(`${what} for '${protocol}://${address}':`);
    const askPass = env.GIT_ASKPASS ?? config.program("core.askPass") ?? env.SSH_ASKPASS;
    const answer = askPass ? await outputOf(context, [askPass, `${question} `]) : undefined;
    if (answer !== undefined) return answer.split(/[\r\n]/, 1)[0];
    if (parseBoolean(env.GIT_TERMINAL_PROMPT ?? "1") === false) return undefined;
    return await context.prompt?.(question, { secret: what === "Password" });
  }
}

function findHelper({ env }: Context, name: string): string | undefined {
  const file = `git-credential-${name}${IS_WINDOWS ? ".exe" : ""}`;
  return helperDirectories(env).map((directory) => join(directory, file))
    .find((path) => stat(path)?.isFile);
}

/** What a program printed, if it succeeded. Without a user, it is told not to ask for one. */
async function outputOf(
  context: Context,
  command: readonly string[],
  input?: Uint8Array,
): Promise<string | undefined> {
  const { exitCode, stdout, stderr } = await runProgram(context, command, {
    input,
    env: context.prompt ? {} : { GIT_TERMINAL_PROMPT: "0", GCM_INTERACTIVE: "never" },
    stderr: context.prompt ? "inherit" : "piped",
  });
  if (stderr.length > 0) context.notice("program", decodeText(stderr).trimEnd());
  return exitCode === 0 || (input && stdout.length > 0) ? decodeText(stdout) : undefined;
}

function headerOf({ authtype, credential }: CredentialFields): string {
  const header = `${authtype} ${credential}`;
  if (/^[ -~]+$/.test(header)) return header;
  throw new GitsnapError("authentication_failed", "a credential helper's login fits no header", {
    hint: "Its authtype and credential must be printable ASCII.",
  });
}
