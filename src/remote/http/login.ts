/** Decides which one `Authorization` header a server gets. docs/remotes.md gives the order. */
import { encodeBase64 } from "@std/encoding/base64";
import { GitsnapError } from "../../base/error.ts";
import { encodeText } from "../../base/text.ts";
import { ciJob, ciLogin } from "../../store/ci.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import type { LoginOptions } from "../transport.ts";
import type { TokenFields } from "./credential_file.ts";
import { CredentialHelpers } from "./credential_helpers.ts";
import type { Audience } from "./url_config.ts";

interface Credential extends TokenFields {
  /** Where it came from, for messages. */
  source: string;
  username?: string;
  password?: string;
  /** The whole header, in place of the two above. */
  header?: string;
}

/** What the user gave for this server, apart from the environment. */
export interface GivenLogin {
  inUrl: LoginOptions;
  inOptions: LoginOptions;
  /** The value of an `Authorization` in `http.extraHeader`. */
  header: string | undefined;
}

/** It is there unasked and can do little, so unlike other logins it is not the last word. */
const JOB_TOKEN = "the CI job's token";

/** For each context: the origin that each secret went to, and the answers that a server took. */
const memories = new WeakMap<Context, Memory>();

interface Memory {
  origins: Map<string, string>;
  answers: Map<string, Credential>;
}

/** The login for one origin. It starts with the first to try, and moves on when that is refused. */
export class Login {
  readonly #context: Context;
  readonly #audience: Audience;
  readonly #helpers: CredentialHelpers;
  readonly #memory: Memory;
  /** What is left to try, in order. `undefined` is to go without. */
  readonly #queue: (Credential | undefined)[];
  #mayAsk: boolean;
  #isUnsaved = false;
  #isWithheld = false;

  constructor(settings: Settings, audience: Audience, given: GivenLogin, isPush: boolean) {
    const { context } = settings;
    const username = audience.isForeign
      ? undefined
      : given.inUrl.username ?? given.inOptions.username ?? (context.env.GIT_USERNAME || undefined);
    this.#context = context;
    this.#audience = { ...audience, username };
    this.#helpers = new CredentialHelpers(settings, this.#audience);
    this.#memory = memories.get(context) ?? { origins: new Map(), answers: new Map() };
    memories.set(context, this.#memory);
    const known = this.#knownLogins(given, isPush);
    const answered = this.#memory.answers.get(this.#helpers.key);
    // The user in a URL may be a token.
    const bareUser = given.inUrl.username && { source: "the URL", username, password: "" };
    this.#mayAsk = known === undefined || known.at(-1)?.source === JOB_TOKEN;
    this.#queue = known ?? [answered, ...bareUser ? [bareUser] : []];
  }

  get header(): string | undefined {
    const [current] = this.#queue;
    return current && (current.header ?? `Basic ${basic(current)}`);
  }

  /** Whether a better login may be at hand, so that "forbidden" or "not found" is not yet final. */
  get isTentative(): boolean {
    return this.#queue[0] ? this.#queue[0].source === JOB_TOKEN : this.#queue.length > 1;
  }

  /** The server wants a login, or a better one. Returns whether there is one. */
  async next(): Promise<boolean> {
    const [refused, following] = this.#queue;
    if (refused && this.#isUnsaved) await this.#helpers.tell("erase", refused);
    if (following?.password) {
      this.#memory.origins.set(following.password, this.#audience.url.origin);
    }
    if (!following) {
      const answer = this.#mayAsk ? await this.#helpers.get() : undefined;
      [this.#mayAsk, this.#isUnsaved] = [false, answer !== undefined];
      if (!answer) return false;
      this.#queue.push(answer);
    }
    this.#queue.shift();
    return true;
  }

  /** The server took the login. */
  async accepted(): Promise<void> {
    if (!this.#isUnsaved) return;
    this.#isUnsaved = false;
    this.#memory.answers.set(this.#helpers.key, this.#queue[0]!);
    await this.#helpers.tell("store", this.#queue[0]!);
  }

  /** Takes the login out of a server's text, in case it is echoed. */
  mask(text: string): string {
    const [current] = this.#queue;
    const secrets = [this.header?.split(" ").at(-1), current?.password || current?.username];
    return secrets.reduce<string>((rest, word) => word ? rest.replaceAll(word, "***") : rest, text);
  }

  /** For when no login is left to try. `said` is what the server gave as its reason. */
  failure(said: string): GitsnapError {
    const [refused] = this.#queue;
    const url = this.#audience.url.href;
    const message = refused
      ? `authentication failed for '${url}': the login from ${refused.source} was refused`
      : `authentication failed for '${url}': it needs a login, and none was given`;
    const hint = this.#isWithheld
      ? "The password or token at hand belongs to another server, and was not sent to this one. " +
        "Name this URL in a command of its own, or set up a credential helper."
      : refused
      ? "Check the user name, and that the password or token is current and has access. " +
        "Most hosts take only an access token."
      : "Set GITSNAP_TOKEN, or GIT_USERNAME and GIT_PASSWORD, or set up a credential helper.";
    return new GitsnapError("authentication_failed", message + said, { hint, data: { url } });
  }

  #knownLogins(given: GivenLogin, isPush: boolean): (Credential | undefined)[] | undefined {
    const { url, isForeign } = this.#audience;
    const { env } = this.#context;
    if (given.inUrl.password) return this.#withUsers("the URL", given.inUrl.password);
    // A reader may need no login, so what was not given for this very URL waits to be asked for.
    const first = isPush ? [] : [undefined];
    const secrets = [
      ["--password", given.inOptions.password, []],
      ["GIT_PASSWORD", env.GIT_PASSWORD, first],
      ["GITSNAP_TOKEN", env.GITSNAP_TOKEN?.trim(), first],
    ] as const;
    for (const [source, secret, before] of secrets) {
      if (!secret) continue;
      if (isForeign || (this.#memory.origins.get(secret) ?? url.origin) !== url.origin) {
        this.#isWithheld = true;
        continue;
      }
      if (before.length === 0) this.#memory.origins.set(secret, url.origin);
      return [...before, ...this.#withUsers(source, secret)];
    }
    if (given.header) return [{ source: "http.extraHeader", header: given.header }];
    const job = ciLogin(this.#context, url);
    return job && [...first, { source: JOB_TOKEN, ...job }];
  }

  /** Hosts want different users beside a token, and a host's name does not tell which it is. */
  #withUsers(source: string, password: string): Credential[] {
    const { url, username } = this.#audience;
    const job = ciJob(this.#context);
    const users = username !== undefined
      ? [username]
      : password === job?.token
      ? [job.username]
      : url.hostname === "bitbucket.org"
      ? ["x-token-auth"]
      : ["x-access-token", "oauth2"];
    return users.map((username) => ({ source, username, password }));
  }
}

function basic({ username, password }: Credential): string {
  return encodeBase64(encodeText(`${username}:${password}`));
}
