/** The subcommands of `remote` that talk to one. They load apart from those that only edit config. */
import { GitsnapError } from "../../base/error.ts";
import { printable } from "../../base/text.ts";
import { displayRefName } from "../../format/refs/name.ts";
import { fetchAll } from "../../ops/fetch.ts";
import { pruneRemote, setRemoteHead, showRemote } from "../../ops/remote/query.ts";
import { remoteGroup, remoteNames } from "../../store/config/remotes.ts";
import { usageError } from "../flags.ts";
import type { Session } from "../session.ts";
import { sayFetchedOrFailed } from "./fetch_text.ts";
import { shownRemoteLines } from "./show_text.ts";

interface Input {
  args: string[];
  flags: {
    "dry-run"?: boolean;
    prune?: boolean;
    auto?: boolean;
    delete?: boolean;
    verbose?: boolean;
  };
}

export async function show({ args, flags }: Input, session: Session): Promise<void> {
  const shown = [];
  for (const name of args) {
    shown.push(await showRemote(session.repo, { name, query: !flags["dry-run"] }));
  }
  await session.reportEach(shown, (remote, out) => {
    for (const line of shownRemoteLines(remote)) out.line(printable(line));
  });
}

export async function prune({ args, flags }: Input, session: Session): Promise<number> {
  const dryRun = flags["dry-run"];
  let ok = true;
  async function* pruneEach(): AsyncGenerator<Awaited<ReturnType<typeof pruneRemote>>> {
    for (const name of args) {
      const result = await pruneRemote(session.repo, { name, dryRun });
      ok &&= result.ok;
      yield result;
    }
  }
  await session.reportEach(pruneEach(), ({ remote, url, refs }, out) => {
    if (refs.length > 0) out.line(`Pruning ${printable(remote!)}\nURL: ${printable(url)}`);
    for (const { localRef, reason } of refs) {
      const name = displayRefName(localRef!);
      if (reason) session.say(`error: could not prune ${name}: ${reason}`);
      else out.line(` * [${dryRun ? "would prune" : "pruned"}] ${name}`);
    }
  });
  return ok ? 0 : 1;
}

export async function update({ args, flags }: Input, session: Session): Promise<number> {
  const { config } = session;
  const membersOf = (name: string) => {
    const group = remoteGroup(config, name);
    if (group.length > 0 || remoteNames(config).includes(name)) {
      return group.length > 0 ? group : [name];
    }
    throw new GitsnapError("not_found", `no such remote or remote group: ${name}`, {
      hint: "'gitsnap remote' lists the remotes.",
    });
  };
  const names = args.length > 0 ? args : ["default"];
  const isAll = `${names}` === "default" && remoteGroup(config, "default").length === 0;
  const remotes = isAll ? undefined : [...new Set(names.flatMap(membersOf))];
  const results = await fetchAll(session.repo, { remotes, prune: flags.prune });
  await session.reportEach(
    results,
    (result) => sayFetchedOrFailed(session, result, flags, results.length > 1),
  );
  return results.every(({ ok }) => ok) ? 0 : 1;
}

export async function setHead(
  { args: [name, given], flags }: Input,
  session: Session,
): Promise<void> {
  if ([given, flags.auto, flags.delete].filter(Boolean).length !== 1) {
    throw usageError("'remote set-head' takes one of a branch, --auto and --delete");
  }
  const result = await setRemoteHead(session.repo, { name, branch: flags.delete ? null : given });
  await session.report(result, ({ branch }, out) => {
    if (flags.auto) out.line(`${name}/HEAD set to ${branch}`);
  });
}
