import { assertEquals, assertThrows } from "@std/assert";
import { parseFlags } from "../../src/cli/flags.ts";

const FLAGS = {
  all: { short: "a" },
  message: { short: "m", value: "text", repeat: true },
  "max-count": { short: "n", value: "n", number: true, digits: true },
  untracked: { short: "u", value: "mode", implied: "all", choices: ["no", "all"] },
  "no-verify": { negated: false },
  "no-walk": {},
  color: { value: "when", implied: "always", negated: "never" },
  abort: { negatable: false, excludes: ["all"] },
  soft: { group: "mode" },
  hard: { group: "mode" },
  z: {},
};

for (
  const [line, flags, args = [], dashDash] of [
    ["007 1e3", {}, ["007", "1e3"]],
    ["-m 1.10", { message: ["1.10"] }],
    ["-m -x -m --", { message: ["-x", "--"] }],
    ["-am text", { all: true, message: ["text"] }],
    ["-zmtext --message=a=b", { z: true, message: ["text", "a=b"] }],
    ["-12 x", { "max-count": 12 }, ["x"]],
    ["-u no", { untracked: "all" }, ["no"]],
    ["-uno", { untracked: "no" }],
    ["-a --no-all --verify", { all: false, "no-verify": false }],
    ["--color --no-color", { color: "never" }],
    ["--hard --soft", { soft: true }],
    ["--soft --hard --no-hard", { soft: true }],
    ["-a --no-all --abort", { all: false, abort: true }],
    ["x -a -- -z -- -", { all: true }, ["x", "-z", "--", "-"], 1],
  ]
) {
  Deno.test(`flags: ${line}`, () => {
    const parsed = parseFlags(FLAGS, line.split(" "));
    assertEquals([parsed.flags, parsed.args, parsed.dashDash], [flags, args, dashDash]);
  });
}

for (
  const [line, message] of [
    ["--frob=secret", "unknown option '--frob'"],
    ["--constructor", "unknown option '--constructor'"],
    ["-aX", "unknown option '-X'"],
    ["--walk", "unknown option '--walk'"],
    ["--no-abort", "unknown option '--no-abort'"],
    ["-a --abort", "'--abort' and '--all' cannot be used together"],
    ["-m", "'-m' needs a value"],
    ["--all=1", "'--all' takes no value"],
    ["-n x", "takes a whole number, not 'x'"],
    ["-ufoo", "takes one of no, all, not 'foo'"],
  ]
) {
  Deno.test(`flags: ${line} is refused`, () => {
    assertThrows(() => parseFlags(FLAGS, line.split(" ")), Error, message);
  });
}
