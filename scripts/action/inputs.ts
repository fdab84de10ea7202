/** Reads the inputs of action.yml, which arrive as `INPUT_*` variables. */
import { GitsnapError } from "../../src/base/error.ts";

export type Command = "publish" | "snap";

const ONLY_FOR: Record<Command, { texts: string[]; switches: string[] }> = {
  publish: {
    texts: ["source", "to", "remove", "keep", "max-delete", "exclude", "cname", "from"],
    switches: ["delete", "dereference", "nojekyll", "reset", "squash"],
  },
  snap: { texts: ["paths"], switches: ["init", "signoff", "no-verify"] },
};

/** An input that was not given arrives empty. */
export function input(name: string): string | undefined {
  return Deno.env.get(`INPUT_${name.toUpperCase().replaceAll("-", "_")}`)?.trim() || undefined;
}

export function lines(name: string): string[] {
  return input(name)?.split("\n").map((line) => line.trim()).filter(Boolean) ?? [];
}

export function isOn(name: string): boolean {
  const value = input(name)?.toLowerCase() ?? "false";
  if (value === "true" || value === "false") return value === "true";
  throw badInput(name, `takes true or false, not '${value}'`);
}

export function person(name: string): { name: string; email: string } | undefined {
  const value = input(name);
  if (value === undefined) return undefined;
  const match = /^([^<>\n]+?) *<([^<>\n]*)>$/.exec(value);
  if (!match) throw badInput(name, `takes 'Name <email>', not '${value}'`);
  return { name: match[1], email: match[2] };
}

/** The command to run. An input that only the other one takes is refused. */
export function chosenCommand(): Command {
  const command = input("command")?.toLowerCase() ?? "publish";
  if (command !== "publish" && command !== "snap") {
    throw badInput("command", `takes publish or snap, not '${command}'`);
  }
  const other = command === "publish" ? "snap" : "publish";
  const stray = ONLY_FOR[other].texts.find(input) ?? ONLY_FOR[other].switches.find(isOn);
  if (stray) throw badInput(stray, `needs 'command: ${other}'`);
  return command;
}

/** The job's environment without the inputs, since hooks and `ssh` inherit it. */
export function jobEnvironment(): Record<string, string> {
  const entries = Object.entries(Deno.env.toObject());
  return Object.fromEntries(entries.filter(([name]) => !name.startsWith("INPUT_")));
}

export function badInput(name: string, problem: string, hint?: string): GitsnapError {
  return new GitsnapError("usage", `the input '${name}' ${problem}`, { hint });
}
