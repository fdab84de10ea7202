/** Contenders that run `floor.ts`, each after the tools of the same work. */
import type { Contender } from "./compare.ts";
import type { Lab } from "./lab.ts";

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
