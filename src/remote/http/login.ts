/** Decides which one `Authorization` header a server gets. docs/remotes.md gives the order. */
import { encodeBase64 } from "@std/encoding/base64";
import { GitsnapError } from "../../base/error.ts";
import { encodeText } from "../../base/text.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import { splitChallenges } from "../../format/credential.ts";
import { ciJob, ciLogin } from "../../store/ci.ts";
import type { Settings } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import type { LoginOptions } from "../transport.ts";
import { type Credential, CredentialHelpers } from "./credential_helpers.ts";
import { isExposed, isTokenHost } from "./token_host.ts";
import type { RequestTarget } from "./url_config.ts";

/** What the user gave for this server, apart from the environment. */
export interface GivenLogin {
  inUrl: LoginOptions;
  inOptions: LoginOptions;
  /** The value of an `Authorization` in `http.extraHeader`. */
  header: string | undefined;
}

const TOKEN = "GITSNAP_TOKEN";
const JOB_TOKEN = "the CI job's token";
const NETRC = "~/.netrc";

/** How often a helper may say that its login needs a further stage. */
const MAX_STAGES = 4;

/** A token in the environment may be meant for something else, so others are tried after it. */
function allowsFallback(login: Credential | undefined): boolean {
  return login?.source === TOKEN || login?.source === JOB_TOKEN;
}

/** For each context: the origin that each secret went to, and the answers that a server took. */
const loginCaches = new WeakMap<Context, LoginCache>();

interface LoginCache {
  origins: Map<string, string>;
  answers: Map<string, Credential>;
  warnings: Set<string>;
}

/** The login for one origin. It starts with the first to try, and moves on when that is refused. */
export class Login {
  readonly #context: Context;
  readonly #requestTarget: RequestTarget;
  readonly #helpers: CredentialHelpers;
  readonly #cache: LoginCache;
  /** The logins that are left to try, in order. `undefined` is a request without one. */
  readonly #queue: (Credential | undefined)[];
  /** The sources of the logins that were refused before the current one. */
  readonly #refused = new Set<string>();
  #mayAsk: boolean;
  #hasReadNetrc = false;
  #stages = 1;
  #isUnsaved = false;
  /** Why a password or token at hand was not sent. */
  #withheld: string | undefined;

  constructor(
    settings: Settings,
    requestTarget: RequestTarget,
    given: GivenLogin,
    isPush: boolean,
  ) {
    const { context } = settings;
    // GitLab's runner puts the job's token into every URL of its server, by `insteadOf`.
    const job = ciJob(context);
    const jobInUrl = job?.token && given.inUrl.password === job.token &&
        given.inUrl.username === job.username
      ? { source: JOB_TOKEN, username: job.username, password: job.token }
      : undefined;
    if (jobInUrl) given = { ...given, inUrl: {} };
    const username = requestTarget.isCrossOrigin
      ? undefined
      : context.isForeignOrigin(requestTarget.url)
      ? given.inUrl.username
      : given.inUrl.username ?? given.inOptions.username ?? (context.env.GIT_USERNAME || undefined);
    this.#context = context;
    this.#requestTarget = { ...requestTarget, username };
    this.#helpers = new CredentialHelpers(settings, this.#requestTarget);
    this.#cache = loginCaches.get(context) ??
      { origins: new Map(), answers: new Map(), warnings: new Set() };
    loginCaches.set(context, this.#cache);
    const known = this.#givenLogins(given, isPush);
    const ofJob = known.length === 0 && ciLogin(context, requestTarget.url);
    if (jobInUrl) known.push(jobInUrl);
    else if (ofJob) known.push(...isPush ? [] : [undefined], { source: JOB_TOKEN, ...ofJob });
    const answered = this.#cache.answers.get(this.#helpers.key);
    // The user in a URL may be a token.
    const bareUser = given.inUrl.username && { source: "the URL", username, password: "" };
    this.#mayAsk = known.length === 0 || allowsFallback(known.at(-1));
    this.#queue = known.length === 0
      ? [answered, ...bareUser ? [bareUser] : []]
      : [...known, ...this.#mayAsk && answered ? [answered] : []];
    this.#warnIfExposed();
  }

  get header(): string | undefined {
    const [current] = this.#queue;
    return current && (current.header ?? `Basic ${basic(current)}`);
  }

  /** Whether a better login may be at hand, so that "forbidden" or "not found" is not yet final. */
  get isTentative(): boolean {
    return this.#queue[0]
      ? allowsFallback(this.#queue[0]) || this.#queue[1]?.source === JOB_TOKEN
      : this.#queue.length > 1;
  }

  /** Moves on to the next login, after the server's `refusal`. Returns whether there is one. */
  async next(refusal?: Headers): Promise<boolean> {
    const [refused, following] = this.#queue;
    this.#helpers.challenges = splitChallenges(refusal?.get("www-authenticate") ?? "");
    const goesOn = parseBoolean(refused?.continue ?? "") && this.#stages++ < MAX_STAGES;
    if (refused && this.#isUnsaved && !goesOn) await this.#helpers.tell("erase", refused);
    if (following?.password) {
      this.#cache.origins.set(following.password, this.#requestTarget.url.origin);
    }
    if (!following) {
      const answer = await this.#netrcLogin() ?? await this.#ask(goesOn ? refused : undefined);
      if (!answer) return false;
      this.#queue.push(answer);
    }
    if (refused) this.#refused.add(refused.source);
    this.#queue.shift();
    this.#warnIfExposed();
    return true;
  }

  /** Records that the server accepted the login, and has the credential helpers store it. */
  async accepted(): Promise<void> {
    const [first] = this.#refused;
    const source = this.#queue[0]?.source;
    if (first !== source && (first === TOKEN || (first && source === JOB_TOKEN))) {
      this.#warnOnce(`the login from ${first} was refused, so that from ${source} is used`);
    }
    // The last stage of a login cannot open another connection.
    if ((this.#isUnsaved && this.#stages === 1) || source === NETRC) {
      this.#cache.answers.set(this.#helpers.key, this.#queue[0]!);
    }
    if (!this.#isUnsaved) return;
    this.#isUnsaved = false;
    this.#helpers.challenges = [];
    await this.#helpers.tell("store", this.#queue[0]!);
  }

  /** Takes the login out of a server's text, in case it is echoed. */
  mask(text: string): string {
    const [current] = this.#queue;
    const secrets = [this.header?.split(" ").at(-1), current?.password || current?.username];
    return secrets.reduce<string>((rest, word) => word ? rest.replaceAll(word, "***") : rest, text);
  }

  /** The error for when no login is left to try. */
  failure(serverReason: string): GitsnapError {
    const [refused] = this.#queue;
    const url = this.#requestTarget.url.href;
    const sources = refused &&
      [...new Set([...this.#refused, refused.source])].join(", then from ");
    const message = refused
      ? `authentication failed for '${url}': the login from ${sources} was refused`
      : `authentication failed for '${url}': it needs a login, and none was given`;
    const hint = this.#withheld ??
      (refused
        ? "Check the user name, and that the password or token is current and has access. " +
          "Most hosts take only an access token."
        : "Set GITSNAP_TOKEN, or GIT_USERNAME and GIT_PASSWORD, or set up a credential helper.");
    return new GitsnapError("authentication_failed", message + serverReason, {
      hint,
      data: { url },
    });
  }

  async #netrcLogin(): Promise<Credential | undefined> {
    if (!this.#mayAsk || this.#hasReadNetrc || this.#queue[0]?.source === NETRC) return undefined;
    this.#hasReadNetrc = true;
    const { netrcLogin } = await import("./netrc_login.ts");
    const found = netrcLogin(this.#context, this.#requestTarget);
    return found && { source: NETRC, ...found };
  }

  /** Helpers and the user are asked once, and again only for the stage after `previous`. */
  async #ask(previous: Credential | undefined): Promise<Credential | undefined> {
    const answer = this.#mayAsk || previous ? await this.#helpers.get(previous) : undefined;
    [this.#mayAsk, this.#isUnsaved] = [false, answer !== undefined];
    return answer;
  }

  #warnIfExposed(): void {
    const { url } = this.#requestTarget;
    if (this.#queue[0]?.source !== TOKEN || !isExposed(url)) return;
    this.#warnOnce(`${TOKEN} is sent unencrypted to ${url.origin}. Use an https:// URL.`);
  }

  /** A command opens several connections, each with a `Login` of its own. */
  #warnOnce(text: string): void {
    if (!this.#cache.warnings.has(text)) this.#context.notice("warning", text);
    this.#cache.warnings.add(text);
  }

  /** The first login that the user gave for this server, in each form that is to be tried. */
  #givenLogins(given: GivenLogin, isPush: boolean): (Credential | undefined)[] {
    const { url } = this.#requestTarget;
    const isCrossOrigin = this.#requestTarget.isCrossOrigin || this.#context.isForeignOrigin(url);
    const { env } = this.#context;
    if (given.inUrl.password) return this.#withUsernames("the URL", given.inUrl.password);
    // A reader may need no login, so what was not given for this very URL waits to be asked for.
    const first = isPush ? [] : [undefined];
    const secrets = [
      ["--password", given.inOptions.password, []],
      ["GIT_PASSWORD", env.GIT_PASSWORD, first],
      [TOKEN, env.GITSNAP_TOKEN?.trim(), first],
    ] as const;
    for (const [source, secret, before] of secrets) {
      if (!secret) continue;
      const hosts = source === TOKEN && env.GITSNAP_TOKEN_HOST?.trim();
      const belongsHere = hosts
        ? isTokenHost(hosts, url)
        : !isCrossOrigin && (this.#cache.origins.get(secret) ?? url.origin) === url.origin;
      if (!belongsHere) {
        this.#withheld = hosts
          ? `${TOKEN} was not sent, since GITSNAP_TOKEN_HOST does not name ${url.origin}.`
          : "The password or token at hand belongs to another server, and was not sent to this " +
            "one. Name this URL in a command of its own, or set up a credential helper.";
        continue;
      }
      if (before.length === 0) this.#cache.origins.set(secret, url.origin);
      return [...before, ...this.#withUsernames(source, secret)];
    }
    return given.header ? [{ source: "http.extraHeader", header: given.header }] : [];
  }

  /** Hosts want different users beside a token, and a host's name does not tell which it is. */
  #withUsernames(source: string, password: string): Credential[] {
    const { url, username } = this.#requestTarget;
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
