/** What a workflow is made of, and the shell script that says the same. */
import { ancestorPaths } from "../../src/base/repo_path.ts";
import { quoteForShell } from "../../src/format/quote.ts";
import { lstat } from "../../src/system/files.ts";

/** Two people work in clones of `origin.git`. */
export type Clone = "ann" | "bob";

/** Makes `path` a file, a symlink or nothing, whatever is in the way. So it fits any workflow. */
export interface Edit {
  path: string;
  kind: "file" | "executable" | "symlink" | "nothing";
  content?: string;
}

export interface Command {
  args: string[];
  /** A subdirectory to run it in, if that is there. */
  cwd?: string;
  /** Where the two programs take turns, this one is git's. */
  byGit?: boolean;
}

export type Step = { clone: Clone } & (Edit | Command);

export const SETUP = `git init -q --template= -b main --bare origin.git
for clone in ann bob; do
  git init -q --template= -b main $clone; git -C $clone remote add origin ../origin.git
done`;

/** What a command with `--patch` is told, before its input ends. */
export const ANSWERS = "s\ny\nn\ny\ny\n";

/** Each command happens a minute after the one before it. */
export const FIRST_TIME = 1700000000;

export function applyEdit(top: string, { path, kind, content = "" }: Edit): void {
  for (const directory of [...ancestorPaths(path)].sort()) {
    const found = lstat(`${top}/${directory}`);
    if (found?.isDirectory) continue;
    if (kind === "nothing") return;
    if (found) Deno.removeSync(`${top}/${directory}`);
    Deno.mkdirSync(`${top}/${directory}`);
  }
  const place = `${top}/${path}`;
  if (lstat(place)) Deno.removeSync(place, { recursive: true });
  if (kind === "symlink") Deno.symlinkSync(content, place);
  else if (kind !== "nothing") {
    Deno.writeTextFileSync(place, content, { mode: kind === "file" ? 0o644 : 0o755 });
  }
}

const PREAMBLE = `time=${FIRST_TIME}
answers=$PWD/answers; printf ${shellWords([ANSWERS.replaceAll("\n", "\\n")])} > answers
tick() { time=$((time + 60)); export GIT_AUTHOR_DATE="$time +0000" GIT_COMMITTER_DATE="$time +0000"; }
git() { tick; GIT_EDITOR=: command git "$@"; }
tool() { tick; GIT_EDITOR=: command "\${TOOL:-gitsnap}" "$@"; }
within() { [ -d "$1" -a ! -L "$1" ] && cd "./$1" || cd .; shift; "$@"; cd "$OLDPWD"; }
room() { case $1 in */*) [ -d "\${1%/*}" -a ! -L "\${1%/*}" ] || { room "\${1%/*}"; mkdir "./\${1%/*}"; }; esac; rm -rf "./$1"; }
file() { room "$1"; printf %b "$2" > "$1"; }
executable() { file "$@"; chmod +x "./$1"; }
symlink() { room "$1"; ln -s "$2" "./$1"; }
nothing() { rm -rf "./$1"; }`;

/** A script for an empty directory. Run it once as it is, and once with `TOOL=git`. */
export function toScript(steps: readonly Step[]): string {
  return `${SETUP}\n${PREAMBLE}\ncd ann\n${toLines(steps).join("\n")}\n`;
}

export function toLines(steps: readonly Step[]): string[] {
  return steps.map((step, i) => {
    const move = step.clone === (steps[i - 1]?.clone ?? "ann") ? "" : `cd ../${step.clone}; `;
    if ("args" in step) {
      const place = step.cwd ? ["within", step.cwd] : [];
      const input = step.args.includes("--patch") ? ' < "$answers"' : "";
      return move + shellWords([...place, step.byGit ? "git" : "tool", ...step.args]) + input;
    }
    const content = step.content === undefined ? [] : [JSON.stringify(step.content).slice(1, -1)];
    return move + shellWords([step.kind, step.path, ...content]);
  });
}

export function shellWords(words: readonly string[]): string {
  return words.map((word) => /^[\w./=:+-]+$/.test(word) ? word : quoteForShell(word)).join(" ");
}
