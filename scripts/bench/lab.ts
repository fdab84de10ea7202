import { join } from "@std/path";
import { stat } from "../../src/system/files.ts";
import { bundle, bundleModule } from "../bundle.ts";
import { httpBackend } from "../lib/http_backend.ts";
import { ROOT, run } from "../lib/project.ts";
import { serveStreaming, type StreamingServer } from "../lib/streaming_server.ts";

export const TOOLS = [
  "git",
  "gitsnap",
  "libgit2",
  "isomorphic-git",
  "deno",
  "padded",
  "floor",
] as const;
export type Tool = typeof TOOLS[number];
export const BOTH: readonly Tool[] = ["git", "gitsnap"];

/** Where the real material is, if the user has named it. */
export interface Sources {
  linux?: string;
  history?: string;
}

/** A `result` for work whose output must be the same. */
export const OUTPUT_SUM = "cksum < output";

/** Only moves `path` aside for now, since ext4 is slow to make files where it has just removed many. */
export function discard(path: string): string {
  return `[ ! -e ${path} ] || mv ${path} spent/$(date +%s%N)`;
}

/** Makes `served/new.git` a copy of `served/<name>.git`. */
export function freshServer(name: string): string {
  return `rm -rf served/new.git; git clone -q --bare served/${name}.git served/new.git`;
}

const ISOMORPHIC_GIT = "isomorphic-git@1.45.7";
const GIT_CONFIG = `[init]\ndefaultBranch = main\n[gc]\nauto = 0\n[receive]\nautoGc = false
[uploadpack]\nallowFilter = true\nallowAnySHA1InWant = true\n`;

/** Where the benchmark works: a directory, the tools, and a Git server on loopback. */
export class Lab implements AsyncDisposable {
  readonly env: Record<string, string>;
  readonly linuxTree: string | undefined;
  readonly history: string | undefined;
  /** The bytes of the request and response bodies that have passed through the server. */
  traffic = { sent: 0, received: 0 };
  readonly #directory: string;
  #server!: StreamingServer;

  private constructor(directory: string, { linux, history }: Sources) {
    this.#directory = directory;
    this.linuxTree = linux;
    this.history = history;
    this.env = {
      PATH: Deno.env.get("PATH") ?? "",
      HOME: this.path("home"),
      DENO_NO_UPDATE_CHECK: "1",
      GIT_CONFIG_NOSYSTEM: "1",
    };
    for (const role of ["AUTHOR", "COMMITTER"]) {
      this.env[`GIT_${role}_NAME`] = "Bench";
      this.env[`GIT_${role}_EMAIL`] = "bench@example.com";
      this.env[`GIT_${role}_DATE`] = "1800000000 +0000";
    }
  }

  static async start(directory: string, sources: Sources): Promise<Lab> {
    const lab = new Lab(directory, sources);
    lab.#server = await serveStreaming((request) => lab.#serve(request));
    for (const name of ["home", "served", "spent"]) {
      await Deno.mkdir(lab.path(name), { recursive: true });
    }
    await Deno.writeTextFile(lab.path("home/.gitconfig"), GIT_CONFIG);
    await Deno.writeTextFile(lab.path("empty.js"), "");
    const { size } = stat(await bundle(directory))!;
    await Deno.writeTextFile(lab.path("padded.js"), "//".padEnd(size, "-"));
    await bundleModule("scripts/bench/floor.ts", lab.path("floor.js"));
    // The first start fills Deno's code cache.
    await run([...lab.command("gitsnap"), "--version"], { env: lab.env });
    return lab;
  }

  path(...names: string[]): string {
    return join(this.#directory, ...names);
  }

  /** The address of the repository at `served/<name>`. */
  url(name: string): string {
    return `${this.#server.origin}/${name}`;
  }

  command(tool: Tool): string[] {
    const deno = [Deno.execPath(), "run", "-A", "--no-config", "--no-lock"];
    if (/^(gitsnap|padded|floor)$/.test(tool)) return [...deno, this.path(`${tool}.js`)];
    if (tool === "deno") return [...deno, this.path("empty.js")];
    // Debian's pygit2 belongs to Debian's Python, which need not be the first on PATH.
    if (tool === "libgit2") return ["/usr/bin/python3", join(ROOT, "scripts/bench/libgit2.py")];
    return tool === "git" ? ["git"] : ["node", this.path("isomorphic-git/main.mjs")];
  }

  /** Runs untimed shell commands in the lab's directory, and returns their output. */
  async sh(script: string): Promise<string> {
    const options = { cwd: this.#directory, env: this.env, clearEnv: true };
    return (await run(["bash", "-eo", "pipefail", "-c", script], options)).stdout.trim();
  }

  /** Makes test material, unless an earlier run has left it whole. */
  async once(name: string, make: () => Promise<unknown>): Promise<void> {
    const marker = this.path(`${name.replaceAll("/", "-")}.made`);
    if (stat(marker)) return;
    await this.sh(`rm -rf ${name}`);
    await make();
    await Deno.writeTextFile(marker, "");
  }

  /** It stays out of the project's dependencies, and runs on Node, where it is at home. */
  async installIsomorphicGit(): Promise<void> {
    const home = this.path("isomorphic-git");
    await this.once(
      "isomorphic-git",
      () => run(["npm", "install", "--prefix", home, ISOMORPHIC_GIT]),
    );
    await Deno.copyFile(join(ROOT, "scripts/bench/isomorphic_git.mjs"), join(home, "main.mjs"));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#server[Symbol.asyncDispose]();
    await this.sh("rm -rf spent");
  }

  async #serve({ url, method, headers, body }: Request): Promise<Response> {
    const [upload, download] = [this.#counter("sent"), this.#counter("received")];
    const request = new Request(url, { method, headers, body: body?.pipeThrough(upload) });
    const response = await httpBackend(request, this.path("served"), this.env);
    return new Response(response.body?.pipeThrough(download), response);
  }

  #counter(way: "sent" | "received"): TransformStream<Uint8Array, Uint8Array> {
    return new TransformStream({
      transform: (chunk, output) => {
        this.traffic[way] += chunk.length;
        output.enqueue(chunk);
      },
    });
  }
}
