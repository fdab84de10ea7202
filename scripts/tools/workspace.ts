/** Where one tool runs: a project, its remote on a loopback server, and a `git` that keeps a log. */
import { dirname, join } from "@std/path";
import { quoteForShell } from "../../src/format/quote.ts";
import { httpBackend } from "../lib/http_backend.ts";
import { run, ScriptError, temporaryDirectory, tryRun } from "../lib/project.ts";
import { NO_CHECKS } from "./install.ts";

interface Programs {
  realGit: string;
  /** The command line that the tools get as `git`. */
  git: readonly string[];
  /** The `node_modules` that holds the tools. */
  modules: string;
}

const TIME_LIMIT = 300_000;
const REFUSAL = /is not supported|unknown option|is not a gitsnap command/;
const CONFIG = "[user]\nname = Ann\nemail = ann@example.com\n[init]\ndefaultBranch = main\n";

const FIRST_COMMIT = `
  git init -q --bare ../remote.git; git init -q; git remote add origin "$URL"
  echo '{"name":"sample","version":"1.0.0"}' >package.json
  echo 'module.exports = 1' >index.js; echo node_modules >.gitignore
  git add .; git commit -qm first; git push -qu origin main`;

export async function findRealGit(): Promise<string> {
  const path = (await run(["sh", "-c", "command -v git"])).stdout.trim();
  if (!(await run([path, "--version"])).stdout.includes("gitsnap")) return path;
  throw new ScriptError(`${path} is gitsnap; put real git first on the PATH`);
}

/** Hold it with `await using`. Scripts start in the project, and find its remote in `$URL`. */
export class Workspace {
  readonly #top = temporaryDirectory("gitsnap-tool-");
  readonly #server: Deno.HttpServer<Deno.NetAddr>;
  readonly #env: Record<string, string>;
  readonly #toolEnv: Record<string, string>;

  private constructor({ realGit, git, modules }: Programs) {
    const top = this.#top.path;
    this.#server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      (request) => httpBackend(request, top, this.#env),
    );
    const origin = `http://127.0.0.1:${this.#server.addr.port}`;
    const { PATH, HOME, DENO_DIR = join(HOME, ".cache/deno") } = Deno.env.toObject();
    this.#env = {
      ...NO_CHECKS,
      PATH: `${dirname(realGit)}:${PATH}`,
      HOME: top,
      TMPDIR: top,
      DENO_DIR,
      GIT_CONFIG_NOSYSTEM: "1",
      CI: "true",
      NO_COLOR: "1",
      NODE_PATH: modules,
      URL: `${origin}/remote.git`,
      // Whatever a tool still asks of a registry goes no further than this server.
      npm_config_registry: origin,
      CACHE_DIR: join(top, "cache"),
    };
    this.#toolEnv = {
      ...this.#env,
      PATH: [join(top, "bin"), join(modules, ".bin"), PATH].join(":"),
      GIT_TRACE: join(top, "trace.log"),
    };
    for (const name of ["bin", "project"]) Deno.mkdirSync(join(top, name));
    Deno.writeTextFileSync(join(top, ".gitconfig"), CONFIG);
    Deno.writeTextFileSync(join(top, "bin/git"), loggingWrapper(git, top), { mode: 0o755 });
  }

  static async create(programs: Programs): Promise<Workspace> {
    const workspace = new Workspace(programs);
    await workspace.real(FIRST_COMMIT);
    return workspace;
  }

  /** Runs a script whose `git` is the real one, and returns what it printed. */
  real(script: string): Promise<string> {
    return this.#shell(script, this.#env);
  }

  /** Runs a script that finds the tools, and the `git` under test. */
  tool(script: string): Promise<string> {
    return this.#shell(script, this.#toolEnv);
  }

  /** Fails unless `script`, with real git, prints `expected`. */
  async expect(script: string, expected: string): Promise<void> {
    const actual = await this.real(script);
    if (actual !== expected) throw new Error(`${script}\nprinted:\n${actual}\nnot:\n${expected}`);
  }

  /** Each git command line that the tools ran, after its exit code. */
  calls(): string[] {
    return this.#linesOf("calls.log");
  }

  refusals(): string[] {
    return this.#linesOf("stderr.log").filter((line) => REFUSAL.test(line));
  }

  /** What real git traced, wherever a tool found it. */
  realGitCalls(): string[] {
    return this.#linesOf("trace.log");
  }

  #linesOf(name: string): string[] {
    const path = join(this.#top.path, name);
    Deno.writeTextFileSync(path, "", { append: true });
    return Deno.readTextFileSync(path).split("\n").filter(Boolean);
  }

  async #shell(script: string, env: Record<string, string>): Promise<string> {
    const { success, stdout, stderr } = await tryRun(["sh", "-ec", script], {
      cwd: join(this.#top.path, "project"),
      env,
      clearEnv: true,
      signal: AbortSignal.timeout(TIME_LIMIT),
    });
    if (!success) throw new Error(`${script.trim()}\nfailed:\n${stdout}${stderr}`);
    return stdout.trimEnd();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#server.shutdown();
    this.#top[Symbol.dispose]();
  }
}

function loggingWrapper(git: readonly string[], top: string): string {
  return `#!/bin/sh
logs=${quoteForShell(top)}
${git.map(quoteForShell).join(" ")} "$@" 2>"$logs/stderr.$$"
code=$?
tee -a "$logs/stderr.log" <"$logs/stderr.$$" >&2
printf '%s\\n' "$(printf '%s git %s' $code "$*" | tr '\\n' ' ')" >>"$logs/calls.log"
exit $code
`;
}
