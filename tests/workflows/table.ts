/** Where workflows are played: two boards, each with a remote and two clones, and the players. */
import { listDirectory, lstat } from "../../src/system/files.ts";
import { Sandbox } from "../support/sandbox.ts";
import { Objects } from "./objects.ts";
import { gitPlayer, gitsnapPlayer, type Player, REFRESH, Shell } from "./players.ts";
import { LINKED } from "./state.ts";
import { SETUP } from "./step.ts";

type Board = "git" | "ours" | "fresh";

/**
 * Git starts no upkeep by itself, and its `gc` keeps the reflogs, whose dates are long past. Only
 * some versions of git would make `origin/HEAD` at a fetch.
 */
const CONFIG = `[maintenance]\nauto = false\n[receive]\nautoGc = false
[remote "origin"]\nfollowRemoteHEAD = never
[gc]\nauto = 0\nreflogExpire = never\nreflogExpireUnreachable = never\nwriteCommitGraph = false
[core]\ncompression = 0\nfsync = none\n[pack]\nthreads = 1\nwindow = 0\n`;

export class Table {
  readonly shell: Shell;
  readonly players: Record<"git" | "ours", Player>;
  readonly #box = new Sandbox().write({ "home/.gitconfig": CONFIG });
  /** In memory where that can be had, since every write is synced. */
  readonly #top = Deno.realPathSync(Deno.makeTempDirSync({
    prefix: "gitsnap-workflows-",
    dir: lstat("/dev/shm") && "/dev/shm",
  }));

  private constructor() {
    const env = { ...this.#box.env, GIT_EDITOR: ":" };
    this.shell = new Shell(env);
    this.players = { git: gitPlayer(this.shell), ours: gitsnapPlayer(env) };
  }

  static async lay(): Promise<Table> {
    const table = new Table();
    await table.shell.run(table.#top, `mkdir fresh; cd fresh; ${SETUP}`);
    return table;
  }

  place(board: Board, repository: string): string {
    return `${this.#top}/${board}/${repository}`;
  }

  /** A reader of the objects on both boards. */
  objects(): Objects {
    const gitDirs = ["ann/.git", "bob/.git", "origin.git"]
      .flatMap((name) => [this.place("ours", name), this.place("git", name)]);
    return new Objects(gitDirs, this.#box.env);
  }

  clear(): void {
    replaceTree(this.place("fresh", ""), this.place("git", ""));
    replaceTree(this.place("fresh", ""), this.place("ours", ""));
  }

  /** Makes these repositories on git's board copies of ours. */
  async adoptOurs(...names: string[]): Promise<void> {
    for (const name of names) {
      replaceTree(this.place("ours", name), this.place("git", name));
      if (name === "origin.git") continue;
      this.#relinkWorktrees(name);
      await this.shell.run(this.place("git", name), REFRESH);
    }
  }

  /** The links between a clone and its worktrees are absolute, so a copy's lead to the original. */
  #relinkWorktrees(clone: string): void {
    const [from, to] = [this.place("ours", clone), this.place("git", clone)];
    for (const [directory, file] of [[".git/worktrees", "gitdir"], [LINKED, ".git"]]) {
      for (const { name } of listDirectory(`${to}/${directory}`)) {
        const link = `${to}/${directory}/${name}/${file}`;
        Deno.writeTextFileSync(link, Deno.readTextFileSync(link).replace(from, to));
      }
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.shell[Symbol.asyncDispose]();
    this.#box[Symbol.dispose]();
    Deno.removeSync(this.#top, { recursive: true });
  }
}

function replaceTree(from: string, to: string): void {
  if (lstat(to)) Deno.removeSync(to, { recursive: true });
  copyTree(from, to);
}

function copyTree(from: string, to: string): void {
  Deno.mkdirSync(to);
  for (const { name, isDirectory, isSymlink } of Deno.readDirSync(from)) {
    const [source, copy] = [`${from}/${name}`, `${to}/${name}`];
    if (isDirectory) copyTree(source, copy);
    else if (isSymlink) Deno.symlinkSync(Deno.readLinkSync(source), copy);
    else Deno.copyFileSync(source, copy);
  }
}
