/** A temporary world for one test: its own home, config and clock, with real git as the oracle. */
import { assertEquals } from "@std/assert";
import { dirname, fromFileUrl, join, resolve, toFileUrl } from "@std/path";
import { ByteWriter } from "../../src/base/byte_writer.ts";
import { decodeText, encodeText } from "../../src/base/text.ts";
import { open } from "../../src/ops/open.ts";
import { IS_WINDOWS } from "../../src/system/platform.ts";
import { assertGitExit, parseCase } from "./exit_code.ts";
import { describeFiles } from "./files.ts";
import { withoutRewordings } from "./git_version.ts";
import { SYSTEM_ENV } from "./platform.ts";

export const PROJECT = fromFileUrl(new URL("../..", import.meta.url));

/** The file that runs every command, in this process or another: a bundle, or else the source. */
const BUNDLE = Deno.env.get("GITSNAP_TEST_BUNDLE");
const ENTRY = BUNDLE ? resolve(BUNDLE) : join(PROJECT, "main.ts");
const { run, Output, Terminal } = await (await import(toFileUrl(ENTRY).href)).loadForTests();

/** Deno with the project's imports, for a script that is not bundled. */
export const DENO_RUN = [
  Deno.execPath(),
  "run",
  "-A",
  "--no-check",
  "-c",
  join(PROJECT, "deno.json"),
];
export const GITSNAP = [
  ...BUNDLE ? [Deno.execPath(), "run", "-A", "--no-config"] : DENO_RUN,
  ENTRY,
];

const denoDir = Deno.env.get("DENO_DIR") ?? JSON.parse(decodeText(
  new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout,
)).denoDir;

/** With maintenance on, git starts a process after each commit, and newer ones leave it running. */
const USER_CONFIG =
  "[init]\n\tdefaultBranch = main\n[gc]\n\tauto = 0\n[maintenance]\n\tauto = false\n";

/** Each repository that `Sandbox.cachedRepo` has built, by its flags and script. */
const fixtures = new Map();

class CapturedOutput extends Output {
  captured = new ByteWriter();
  protected override send(bytes) {
    this.captured.bytes(bytes);
  }
}

class CapturedTerminal extends Terminal {
  captured = "";
  protected override send(text) {
    this.captured += text;
  }
}

/** A directory in which to run git and gitsnap. Results are `{ code, stdout, stderr }`. */
export class Dir {
  constructor(public path: string, public env: Record<string, string>) {}

  join(...names) {
    return join(this.path, ...names);
  }

  /** A subdirectory, made if need be. */
  dir(name) {
    Deno.mkdirSync(this.join(name), { recursive: true });
    return new Dir(this.join(name), this.env);
  }

  /** The same directory with other variables; `undefined` removes one. */
  withEnv(changes) {
    const entries = Object.entries({ ...this.env, ...changes });
    return new Dir(
      this.path,
      Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
    );
  }

  /** Writes `{ path: text or bytes }`; `null` removes a path. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const path = this.join(name);
      if (content === null) Deno.removeSync(path, { recursive: true });
      else {
        Deno.mkdirSync(dirname(path), { recursive: true });
        Deno.writeFileSync(path, typeof content === "string" ? encodeText(content) : content);
      }
    }
    return this;
  }

  read(name) {
    return decodeText(Deno.readFileSync(this.join(name)));
  }

  exists(name) {
    try {
      return Boolean(Deno.lstatSync(this.join(name)));
    } catch {
      return false;
    }
  }

  /** Runs a program. It does not block, so a server in the same test can answer it. */
  async exec([program, ...args], { input } = {}) {
    const child = new Deno.Command(program, {
      args,
      cwd: this.path,
      env: this.env,
      clearEnv: true,
      stdin: input === undefined ? "null" : "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    const bytes = typeof input === "string" ? encodeText(input) : input;
    const feeding = bytes && ReadableStream.from([bytes]).pipeTo(child.stdin).catch(() => {});
    const [{ code, stdout, stderr }] = await Promise.all([child.output(), feeding]);
    return { code, stdout: decodeText(stdout), stderr: decodeText(stderr) };
  }

  /** Runs a shell script that must succeed: the short way to set up a repository. */
  async sh(script) {
    if (!IS_WINDOWS) return succeeded(await this.exec(["bash", "-ec", script]), script);
    // Git Bash and Deno quote a command line by different rules, which changes backslashes.
    const passed = this.withEnv({ TEST_SCRIPT: script });
    return succeeded(await passed.exec(["bash", "-ec", 'eval "$TEST_SCRIPT"']), script);
  }

  tryGit(...args) {
    return this.exec(["git", ...args]);
  }

  /** Runs git, which must succeed, and returns its output. */
  async git(...args) {
    return succeeded(await this.tryGit(...args), `git ${args.join(" ")}`);
  }

  /** Runs gitsnap inside this process, which is many times quicker than starting one. */
  async tryGitsnap(...args) {
    const [out, terminal] = [new CapturedOutput(false), new CapturedTerminal(false)];
    const code = await run(args, { cwd: this.path, env: this.env }, out, terminal);
    return { code, stdout: decodeText(out.captured.finish()), stderr: terminal.captured };
  }

  /** Runs gitsnap, which must succeed, and returns its output. */
  async gitsnap(...args) {
    return succeeded(await this.tryGitsnap(...args), `gitsnap ${args.join(" ")}`);
  }

  /** Runs gitsnap as a process of its own, for standard input, signals and races. */
  spawnGitsnap(args, options = {}) {
    return this.exec([...GITSNAP, ...args], options);
  }

  /**
   * For a command that changes nothing: gitsnap's output and exit code must be git's. A command
   * that is meant to fail says so with a word such as `#exit=128`.
   */
  async same(...words) {
    const { args, code } = parseCase(words);
    const [ours, git] = [await this.tryGitsnap(...args), await this.tryGit(...args)];
    assertGitExit({ args, code }, git);
    const message = `${args.join(" ")}\n${ours.stderr}`;
    const result = ({ code, stdout }) => [code, withoutRewordings(stdout)];
    assertEquals(result(ours), result(git), message);
    return ours.stdout;
  }

  /** Opens the repository through the library. */
  open(options = {}) {
    return open(this.path, { env: this.env, ...options });
  }

  async fsck() {
    await this.git("fsck", "--strict", "--no-dangling");
  }

  /** Refs, index and files as git sees them, to compare two repositories or two moments. */
  async state() {
    const refs = await this.git("for-each-ref", "--format=%(refname) %(objectname) %(symref)");
    const status = await this.tryGit(
      ..."--no-optional-locks status --porcelain=v2 --branch --ignored -uall".split(" "),
    );
    if (status.code !== 0 && await this.git("rev-parse", "--is-bare-repository") === "true\n") {
      return await this.sh("git symbolic-ref -q HEAD || git rev-parse HEAD") + refs;
    }
    const changes = succeeded(status, "git status").replace(/^# branch\.(upstream|ab) .*\n/gm, "");
    return refs + changes + await this.git("ls-files", "--stage", "-t") + await describeFiles(this);
  }

  /** Copies this directory, with its times and modes, to a sibling. */
  async copy(name) {
    succeeded(await this.exec(["cp", "-a", ".", `../${name}`]), "cp");
    return new Dir(join(this.path, "..", name), this.env);
  }

  /**
   * For a command that changes things: git runs it in a copy, gitsnap here, and the exit codes and
   * states must be equal. Returns both results, for comparing output. `#exit=` is as in `same`.
   */
  async sameEffect(...words) {
    const { args, code } = parseCase(words);
    const twin = await this.copy(`twin-${crypto.randomUUID()}`);
    const [git, ours] = [await twin.tryGit(...args), await this.tryGitsnap(...args)];
    assertGitExit({ args, code }, git);
    const message = `${args.join(" ")}\ngit: ${git.stderr}\ngitsnap: ${ours.stderr}`;
    assertEquals(ours.code, git.code, message);
    assertEquals(await this.state(), await twin.state(), message);
    return { ours, git, twin };
  }
}

/** The top directory of a test. Hold it with `using`. */
export class Sandbox extends Dir {
  constructor() {
    const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "gitsnap-test-" }));
    super(path, {
      ...SYSTEM_ENV,
      PATH: Deno.env.get("PATH"),
      HOME: join(path, "home"),
      DENO_DIR: denoDir,
      DENO_NO_UPDATE_CHECK: "1",
      ...BUNDLE && { GITSNAP_TEST_BUNDLE: ENTRY },
      LC_ALL: "C",
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_CEILING_DIRECTORIES: dirname(path),
      GIT_TERMINAL_PROMPT: "0",
      GIT_AUTHOR_NAME: "Test Author",
      GIT_AUTHOR_EMAIL: "author@example.com",
      GIT_AUTHOR_DATE: "1700000000 +0100",
      GIT_COMMITTER_NAME: "Test Committer",
      GIT_COMMITTER_EMAIL: "committer@example.com",
      GIT_COMMITTER_DATE: "1700000100 -0530",
    });
    this.write({ "home/.gitconfig": USER_CONFIG });
  }

  /** A repository made by git, in which `script` has then run. */
  async repo(script = "", { name = "repo", flags = "" } = {}) {
    const dir = this.dir(name);
    await dir.sh(`git init -q --template= ${flags}\n${script}`);
    return dir;
  }

  /**
   * As `repo`, but `script` runs once for a test file, in a sandbox of its own, and each call gets a
   * copy in which `then` has run. So `script` must stay inside the repository and store no full path.
   */
  async cachedRepo(script, { name = "repo", flags = "", then = "" } = {}) {
    const key = `${flags}\n${script}`;
    if (!fixtures.has(key)) {
      const box = new Sandbox();
      addEventListener("unload", () => box[Symbol.dispose]());
      fixtures.set(key, box.repo(script, { flags }));
    }
    const [{ path }, dir] = [await fixtures.get(key), this.dir(name)];
    // Git takes a copied file for a changed one until the index is refreshed.
    await dir.sh(`cp -a '${path}/.' .; git update-index -q --unmerged --refresh\n${then}`);
    return dir;
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.path, { recursive: true });
  }
}

function succeeded({ code, stdout, stderr }, what) {
  if (code !== 0) throw new Error(`${what} ended with ${code}:\n${stderr}${stdout}`);
  return stdout;
}
