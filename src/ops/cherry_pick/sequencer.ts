/**
 * The `sequencer` directory holds a cherry-pick or revert of several commits:
 *
 *     head            where HEAD was at the start
 *     todo            the step that it stopped at, and those after it
 *     abort-safety    where the last step left HEAD
 *     opts            its options, as config
 *
 * @module
 */
import { unsupported } from "../../base/error.ts";
import { ConfigEditor } from "../../format/config/edit.ts";
import { parseConfig } from "../../format/config/parse.ts";
import { readState, writeState } from "../../store/operation_state.ts";
import type { Repository } from "../../store/repository.ts";
import { formatStrategyOptions, parseStrategyOptions } from "../shared/merge/options.ts";
import { encodeTodo, type TodoItem } from "../shared/rewrite/todo.ts";
import type { PickStyle } from "./types.ts";

const BOOLEAN_OPTIONS = {
  "no-commit": "noCommit",
  "allow-empty": "allowEmpty",
  "signoff": "signoff",
  "record-origin": "recordOrigin",
} as const;

/** Saved options that need no action: messages may be empty, and the caller chooses the editor. */
const IGNORED_OPTIONS = /^(edit|allow-empty-message|allow-rerere-auto)$/;

export function startSequence(repo: Repository, todo: TodoItem[], style: PickStyle): void {
  const opts = new ConfigEditor("", "sequencer/opts");
  for (const [name, field] of Object.entries(BOOLEAN_OPTIONS)) {
    if (style[field]) opts.set(`options.${name}`, "true");
  }
  if (style.mainline) opts.set("options.mainline", `${style.mainline}`);
  if (style.sign) opts.set("options.gpg-sign", style.sign === true ? "" : style.sign);
  for (const word of formatStrategyOptions(style)) opts.add("options.strategy-option", word);
  writeState(repo, {
    "sequencer/head": `${repo.refs.head().oid ?? repo.hash.zeroOid}\n`,
    "sequencer/opts": opts.text || undefined,
  });
  saveProgress(repo, todo);
}

export function saveProgress(repo: Repository, todo: readonly TodoItem[]): void {
  const { oid } = repo.refs.head();
  writeState(repo, {
    "sequencer/abort-safety": oid ? `${oid}\n` : "",
    "sequencer/todo": encodeTodo(todo),
  });
}

/** Whether HEAD is where the last step left it, so that going back loses nothing of the user's. */
export function isHeadUnmoved(repo: Repository): boolean {
  return (readState(repo, "sequencer/abort-safety")?.trim() || undefined) === repo.refs.head().oid;
}

export function savedStyle(repo: Repository): PickStyle {
  const style: PickStyle = {};
  for (const item of parseConfig(readState(repo, "sequencer/opts") ?? "", "sequencer/opts")) {
    if (item.kind !== "variable") continue;
    const [name, value] = [item.key.replace("options.", ""), item.value ?? ""];
    if (Object.hasOwn(BOOLEAN_OPTIONS, name)) {
      style[BOOLEAN_OPTIONS[name as keyof typeof BOOLEAN_OPTIONS]] = true;
    } else if (name === "mainline") style.mainline = Number(value);
    else if (name === "gpg-sign") style.sign = value || true;
    else if (name === "strategy-option") Object.assign(style, parseStrategyOptions([value]));
    else if (!IGNORED_OPTIONS.test(name)) {
      throw unsupported(`going on with the option '${name}'`, "Go on with git, or abort.");
    }
  }
  return style;
}
