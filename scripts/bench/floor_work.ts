/** Contenders that run `floor.ts`, each after the tools of the same work. */
import type { Contender } from "./compare.ts";
import type { Lab } from "./lab.ts";

/**
 * A shell command that writes `<name>.files` and `<name>.request`: the regular files of the
 * repository at `gitDir`, and the push of its HEAD to a server that has `known`, or nothing.
 */
export function describePush(gitDir: string, name: string, packFlags: string, known = ""): string {
  const git = `git --git-dir ${gitDir}`;
  const [old, commits] = known
    ? [`$(${git} rev-parse ${known})`, `${known}..@`]
    : ["0".repeat(40), "@"];
  return `${git} ls-tree -rz @ | sed -zn 's/^100[^\\t]*\\t//p' > ${name}.files
    { printf '0074%s %s refs/heads/main\\0report-status\\n0000' ${old} $(${git} rev-parse @)
      ${git} rev-parse ${commits} | ${git} pack-objects -q --revs --stdout --delta-base-offset ${packFlags}
    } > ${name}.request`;
}

/** Follows git's own way to do the work, and sends what `describePush` wrote under `name`. */
export function snapshotFloor(lab: Lab, git: Contender, name: string): Contender {
  const paths = [`${name}.files`, `${name}.request`].map((file) => lab.path(file));
  return { ...git, tool: "floor", steps: [["snapshot", ...paths, lab.url("new.git")]] };
}

export function statusFloor(lab: Lab): Contender {
  return {
    tool: "floor",
    prepare:
      "git -C linux ls-files -z > files; git -C linux ls-tree -rdz --name-only @ > directories",
    cwd: "linux",
    steps: [["status", lab.path("files"), lab.path("directories")]],
  };
}

export function editFloor(lab: Lab): Contender {
  return {
    tool: "floor",
    cwd: "linux",
    steps: [["index"], ["index"], ["push", lab.url("new.git")]],
  };
}

export function logFloor(name: string, commits: number): Contender {
  return { tool: "floor", cwd: `served/${name}.git`, steps: [["log", `${commits}`]] };
}
