/**
 * The hooks that config defines. Each has a name of the user's choice:
 *
 *     [hook "scan"]
 *         event = pre-commit
 *         event = pre-push
 *         command = ~/bin/scan --strict
 *
 * @module
 */
import { GitsnapError } from "../../base/error.ts";
import { parseBoolean } from "../../format/config/parse.ts";
import { type Config, stringValue } from "../config/config.ts";

export interface Hook {
  /** The hook's name in config. The file in the hooks directory has none. */
  name?: string;
  /** Shell text, to which the event's arguments are appended. */
  command: string;
}

/** The events of githooks(5). `hook.<event>.enabled` would be ambiguous for a hook of such a name. */
const EVENTS = `applypatch-msg pre-applypatch post-applypatch pre-commit pre-merge-commit
  prepare-commit-msg commit-msg post-commit pre-rebase post-checkout post-merge pre-push pre-receive
  update proc-receive post-receive post-update reference-transaction push-to-checkout pre-auto-gc
  post-rewrite sendemail-validate fsmonitor-watchman p4-changelist p4-prepare-changelist
  p4-post-changelist p4-pre-submit post-index-change`.split(/\s+/);

/** The hooks for `event` in the order in which they run. Fails with `bad_config` for a faulty one. */
export function configuredHooks(config: Config, event: string): Hook[] {
  const names = namesFor(config, event);
  if (names.length === 0) return [];
  const eventName = names.find((name) => EVENTS.includes(name));
  if (eventName) {
    throw new GitsnapError("bad_config", `the hook '${eventName}' has the name of an event`, {
      hint: `Give it another: gitsnap config rename-section hook.${eventName} hook.<name>`,
      data: { key: `hook.${eventName}.event` },
    });
  }
  if (!isEnabled(config, event)) return [];
  return names.filter((name) => isEnabled(config, name)).flatMap((name) => {
    const key = `hook.${name}.command`;
    const command = config.program(key);
    if (command?.trim()) return [{ name, command }];
    // A command that only someone else's repository gives is passed over, with a warning.
    if (command === undefined && config.entriesOf(key).length > 0) return [];
    throw new GitsnapError("bad_config", `the ${event} hook '${name}' has no command`, {
      hint: `Set ${key}, or unset hook.${name}.event.`,
      data: { key },
    });
  });
}

/** The event's hooks, ordered by their last `hook.<name>.event`. An empty value resets that list. */
function namesFor(config: Config, event: string): string[] {
  const names = new Set<string>();
  for (const entry of config.entries) {
    const name = /^hook\.(.*)\.event$/s.exec(entry.key)?.[1];
    if (name === undefined) continue;
    const value = stringValue(entry);
    const isRelevant = value === event || (value === "" && names.has(name));
    if (!isRelevant || !config.mayRun(entry)) continue;
    names.delete(name);
    if (value === event) names.add(name);
  }
  return [...names];
}

/** `hook.<name>.enabled`, which is ignored where a repository of another user sets it. */
function isEnabled(config: Config, name: string): boolean {
  const entry = config.entriesOf(`hook.${name}.enabled`).findLast((entry) => config.mayRun(entry));
  return !entry || parseBoolean(entry.value) !== false;
}
