/** What the cases need on a system that has only Deno: no git, and no package. */
import { equal } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";

const bundle = await import(pathToFileURL(Deno.env.get("GITSNAP_TEST_BUNDLE")).href);
const { run, Output, Terminal } = await bundle.loadForTests();

/** A temporary home, in which the bundle runs with no variables but `env`. */
export class Home {
  path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "gitsnap-platform-" }));
  env = { HOME: this.path, SystemRoot: Deno.env.get("SystemRoot") };

  constructor() {
    this.write({ ".gitconfig": "[user]\nname = A\nemail = a@example.com\n" });
  }

  join(...names) {
    return join(this.path, ...names);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      Deno.mkdirSync(dirname(this.join(name)), { recursive: true });
      Deno.writeFileSync(this.join(name), Buffer.from(content));
    }
  }

  read(name) {
    return Deno.readTextFileSync(this.join(name));
  }

  list(directory) {
    return [...Deno.readDirSync(this.join(directory))].map(({ name }) => name).sort();
  }

  /** Runs a command line, whose words have no spaces. */
  async tryGitsnap(line) {
    const result = { stdout: "", stderr: "" };
    const out = new Output(false);
    out.send = (bytes) => result.stdout += new TextDecoder().decode(bytes);
    const terminal = new Terminal(false);
    terminal.send = (text) => result.stderr += text;
    const code = await run(line.split(" "), { cwd: this.path, env: this.env }, out, terminal);
    return { ...result, code };
  }

  async gitsnap(line) {
    const result = await this.tryGitsnap(line);
    equal(result.code, 0, `${line}: ${result.stderr}`);
    return result;
  }

  /**
   * Makes `server.git`, or replaces its branches: `{ branch: { file: content } }`, where `{ target }`
   * is a symlink. It is written by hand, since the point is names that no file here can have.
   */
  async serve(branches) {
    await this.gitsnap("init --bare -b main server.git");
    const store = (type, body) => {
      const object = Buffer.concat([Buffer.from(`${type} ${body.length}\0`), Buffer.from(body)]);
      const oid = createHash("sha1").update(object).digest("hex");
      this.write({
        [`server.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`]: deflateSync(object),
      });
      return oid;
    };
    const entry = ([name, content]) => [
      Buffer.from(`${content.target ? 120000 : 100644} ${name}\0`),
      Buffer.from(store("blob", content.target ?? content), "hex"),
    ];
    const lines = Object.entries(branches).map(([branch, files]) => {
      const sorted = Object.entries(files).sort(([a], [b]) => a < b ? -1 : 1);
      const tree = store("tree", Buffer.concat(sorted.flatMap(entry)));
      const who = "A <a@example.com> 1700000000 +0000";
      const commit = store(
        "commit",
        `tree ${tree}\nauthor ${who}\ncommitter ${who}\n\n${branch}\n`,
      );
      return `${commit} refs/heads/${branch}\n`;
    });
    this.write({ "server.git/packed-refs": lines.join("") });
  }

  [Symbol.dispose]() {
    Deno.removeSync(this.path, { recursive: true });
  }
}

/** Opens a file as a Windows virus scanner does, so that it cannot be moved or removed for a while. */
export async function holdOpen(path, milliseconds) {
  const script = `onmessage = ({ data: [path, milliseconds] }) => {
    const { CreateFileA, CloseHandle } = Deno.dlopen("kernel32.dll", {
      CreateFileA: { parameters: ["buffer", "u32", "u32", "pointer", "u32", "u32", "pointer"], result: "isize" },
      CloseHandle: { parameters: ["isize"], result: "i32" },
    }).symbols;
    const [READ, SHARE_READ, EXISTING] = [0x80000000, 1, 3];
    const name = new TextEncoder().encode(path + "\\0");
    const handle = CreateFileA(name, READ, SHARE_READ, null, EXISTING, 0, null);
    postMessage(handle > 0);
    setTimeout(() => (CloseHandle(handle), close()), milliseconds);
  };`;
  const worker = new Worker(URL.createObjectURL(new Blob([script])), { type: "module" });
  worker.postMessage([path, milliseconds]);
  equal((await new Promise((resolve) => worker.onmessage = resolve)).data, true);
}
