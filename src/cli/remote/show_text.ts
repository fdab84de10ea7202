/** What `remote show` prints. Scripts read it, above all for the line `HEAD branch:`. */
import type { ShownRemote } from "../../ops/remote/types.ts";

export function shownRemoteLines(remote: ShownRemote): string[] {
  return [
    `* remote ${remote.name}`,
    `  Fetch URL: ${remote.urls[0]}`,
    ...remote.pushUrls.map((url) => `  Push  URL: ${url}`),
    ...headLines(remote),
    ...branchLines(remote),
    ...pullLines(remote),
    ...pushLines(remote),
  ];
}

function headLines({ heads = ["(not queried)"] }: ShownRemote): string[] {
  if (heads.length < 2) return [`  HEAD branch: ${heads[0] ?? "(unknown)"}`];
  return section("HEAD branch (remote HEAD is ambiguous, may be one of the following):", heads);
}

function branchLines({ name, heads, branches }: ShownRemote): string[] {
  const width = widest(branches.map(({ name }) => name));
  const states = {
    new: `new (next fetch will store in remotes/${name})`,
    stale: "stale (use 'gitsnap remote prune' to remove)",
    tracked: "tracked",
    skipped: "skipped",
  };
  return section(
    `Remote ${branches.length > 1 ? "branches" : "branch"}:${heads ? "" : NOT_QUERIED}`,
    branches.map(({ name, state }) => state ? `${name.padEnd(width)} ${states[state]}` : name),
  );
}

function pullLines({ pulls }: ShownRemote): string[] {
  const width = widest(pulls.map(({ branch }) => branch));
  const indent = pulls.some(({ action }) => action !== "merge") ? " " : "";
  const actions = {
    "merge": `${indent}merges with`,
    "rebase": "rebases onto",
    "rebase-merges": "rebases interactively (with merges) onto",
    "rebase-interactive": "rebases interactively onto",
  };
  return section(
    `Local ${pulls.length > 1 ? "branches" : "branch"} configured for 'git pull':`,
    pulls.flatMap(({ branch, action, upstreams: [first, ...others] }) => [
      `${branch.padEnd(width)} ${actions[action]} remote ${first}`,
      ...others.map((other) => `${" ".repeat(width)}${indent}    and with remote ${other}`),
    ]),
  );
}

function pushLines({ heads, isMirror, pushes }: ShownRemote): string[] {
  if (isMirror) return ["  Local refs will be mirrored by 'git push'"];
  const rows = pushes.map((push) => ({
    ...push,
    source: push.source ?? (!push.destination ? "(matching)" : heads ? "(none)" : "(delete)"),
    destination: push.destination ?? "(matching)",
  }));
  const sourceWidth = widest(rows.map(({ source }) => source === "(none)" ? "(delete)" : source));
  const destinationWidth = widest(rows.map(({ destination }) => destination));
  return section(
    `Local ${rows.length > 1 ? "refs" : "ref"} configured for 'git push'${
      heads ? "" : NOT_QUERIED
    }:`,
    rows.map(({ source, destination, force, state }) =>
      `${source.padEnd(sourceWidth)} ${force ? "forces" : "pushes"} to ` +
      (state ? `${destination.padEnd(destinationWidth)} (${PUSH_STATES[state]})` : destination)
    ),
  );
}

const NOT_QUERIED = " (status not queried)";

const PUSH_STATES = {
  "create": "create",
  "delete": "delete",
  "up-to-date": "up to date",
  "fast-forward": "fast-forwardable",
  "out-of-date": "local out of date",
};

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`  ${heading}`, ...lines.map((line) => `    ${line}`)];
}

function widest(names: readonly string[]): number {
  return names.reduce((width, name) => Math.max(width, name.length), 0);
}
