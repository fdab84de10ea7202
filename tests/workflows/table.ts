/** Where workflows are played: two boards, each with a remote and two clones, and the players. */
import { lstat } from "../../src/system/files.ts";
import { Sandbox } from "../support/sandbox.ts";
import { gitPlayer, gitsnapPlayer, type Player, REFRESH, Shell } from "./players.ts";
import { SETUP } from "./step.ts";

type Board = "git" | "ours" | "fresh";

/** Git starts no upkeep by itself, and its `gc` keeps the reflogs, whose dates are long past. */
const CONFIG = `[maintenance]\nauto = false\n[receive]\nautoGc = false
[gc]\nauto = 0\nreflogExpire = never\nreflogExpireUnreachable = never\nwriteCommitGraph = false\n`;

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

  clear(): void {
    this.#copyBoard("fresh", "git");
    this.#copyBoard("fresh", "ours");
  }

  /** Makes git's board a copy of ours. */
  async adoptOurs(): Promise<void> {
    this.#copyBoard("ours", "git");
    for (const clone of ["ann", "bob"]) await this.shell.run(this.place("git", clone), REFRESH);
  }

  #copyBoard(from: Board, to: Board): void {
    if (lstat(`${this.#top}/${to}`)) Deno.removeSync(`${this.#top}/${to}`, { recursive: true });
    copyTree(`${this.#top}/${from}`, `${this.#top}/${to}`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.shell[Symbol.asyncDispose]();
    this.#box[Symbol.dispose]();
    Deno.removeSync(this.#top, { recursive: true });
  }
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
