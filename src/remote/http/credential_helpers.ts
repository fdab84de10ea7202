/**
 * Asks git's credential helpers, and then the user, for a login. A helper is run with `get`,
 * `store` or `erase`, and reads and writes lines of `<field>=<value>`.
 *
 * @module
 */
import { isAbsolute, join } from "@std/path";
import { GitsnapError } from "../../base/error.ts";
import { decodeText, encodeText, printable } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import { quoteForShell } from "../../format/quote.ts";
import type { Config, Settings } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import { stat } from "../../system/files.ts";
import { PATH_LIST_SEPARATOR } from "../../system/paths.ts";
import { IS_WINDOWS } from "../../system/platform.ts";
import { runProgram, shellCommand } from "../../system/program.ts";
import { percentDecode } from "../url.ts";
import {
  type CredentialAction,
  type CredentialFields,
  type TokenFields,
  useCredentialFile,
} from "./credential_file.ts";
import { configForUrl, type RequestTarget } from "./url_config.ts";

/** Where installations of git keep helpers such as `osxkeychain`, which are not on the PATH. */
const HELPER_DIRECTORIES = [
  "/usr/lib/git-core",
  "/usr/libexec/git-core",
  "/usr/local/libexec/git-core",
  "/usr/local/opt/git/libexec/git-core",
  "/opt/homebrew/opt/git/libexec/git-core",
  "/Library/Developer/CommandLineTools/usr/libexec/git-core",
  "/Applications/Xcode.app/Contents/Developer/usr/libexec/git-core",
];

export class CredentialHelpers {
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

  async get(): Promise<(CredentialFields & { source: string }) | undefined> {
    let { username, password } = this.#request;
    const token: TokenFields = {};
    for (const helper of this.#config.resettableList("credential.helper")) {
      const answer = await this.#run(helper, "get", {
        ...this.#request,
        username,
        password,
        ...token,
      });
      [username, password] = [answer.username ?? username, answer.password ?? password];
      token.oauth_refresh_token = answer.oauth_refresh_token ?? token.oauth_refresh_token;
      token.password_expiry_utc = answer.password_expiry_utc ?? token.password_expiry_utc;
      if ((Number(token.password_expiry_utc) || Infinity) < Date.now() / 1000) {
        password = token.password_expiry_utc = undefined;
      }
      if (username !== undefined && password !== undefined) {
        return { username, password, ...token, source: "a credential helper" };
      }
      if (parseBoolean(answer.quit ?? "")) return undefined;
    }
    username ??= await this.#ask("Username");
    if (username === undefined) return undefined;
    password ??= await this.#ask("Password", username);
    return password === undefined ? undefined : { username, password, source: "the prompt" };
  }

  /** Tells every helper that a login worked, or that it did not. */
  async tell(action: "store" | "erase", login: CredentialFields): Promise<void> {
    const { username, password, password_expiry_utc, oauth_refresh_token } = login;
    const fields = {
      ...this.#request,
      username,
      password,
      password_expiry_utc,
      oauth_refresh_token,
    };
    for (const helper of this.#config.resettableList("credential.helper")) {
      await this.#run(helper, action, fields);
    }
  }

  async #run(
    helper: string,
    action: CredentialAction,
    fields: CredentialFields,
  ): Promise<CredentialFields> {
    const { context } = this.#settings;
    const input = encodeFields(fields);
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
    return parseFields(await outputOf(context, words, input) ?? "");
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
  const directories = [
    env.GIT_EXEC_PATH,
    ...env.PATH?.split(PATH_LIST_SEPARATOR) ?? [],
    ...IS_WINDOWS
      ? ["bin", "libexec/git-core"].map((end) => `${env.ProgramFiles}/Git/mingw64/${end}`)
      : HELPER_DIRECTORIES,
  ];
  const file = `git-credential-${name}${IS_WINDOWS ? ".exe" : ""}`;
  return directories.flatMap((directory) =>
    directory && isAbsolute(directory) ? [join(directory, file)] : []
  )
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

function encodeFields(fields: CredentialFields): Uint8Array {
  const lines = Object.entries(fields).filter(([, value]) => value !== undefined)
    .map(([name, value]) => {
      if (!/[\r\n\0]/.test(value)) return `${name}=${value}\n`;
      throw new GitsnapError("invalid_argument", `the login's ${name} holds a line break or NUL`, {
        hint: "Check the URL for %0a, %0d and %00.",
      });
    });
  return encodeText(lines.join(""));
}

function parseFields(text: string): CredentialFields {
  const lines = text.split(/(?:^|\n)\r?\n/, 1)[0].split(/\r?\n/);
  const value = (name: string) =>
    lines.findLast((line) => line.startsWith(`${name}=`))?.slice(name.length + 1);
  return {
    username: value("username"),
    password: value("password"),
    password_expiry_utc: value("password_expiry_utc"),
    oauth_refresh_token: value("oauth_refresh_token"),
    quit: value("quit"),
  };
}
