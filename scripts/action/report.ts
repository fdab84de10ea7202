/** What the action tells the runner: log lines, annotations, outputs and the job summary. */
import { type GitsnapError, toGitsnapError } from "../../src/base/error.ts";
import { printable } from "../../src/base/text.ts";
import { changeLines } from "../../src/cli/remote/publish_text.ts";
import type { PublishResult } from "../../src/ops/publish.ts";
import { isRecoveryAdvice } from "../../src/ops/publish/recovery.ts";
import type { Notice } from "../../src/system/context.ts";
import { lines } from "./inputs.ts";

/** GitHub drops a step's summary that is over 1 MiB. */
const SUMMARY_LIMITS = { lines: 200, lineLength: 500 };

const SECRETS = [
  ...["token", "ssh-key", "signing-key"].flatMap(lines),
  Deno.env.get("GITHUB_TOKEN"),
];

const warnings: string[] = [];

export function reportNotice({ kind, text }: Notice): void {
  if (kind === "warning") warnings.push(text);
  if (kind === "warning" && !isRecoveryAdvice(text)) annotate(kind, text);
  else log(text.replace(/^/gm, `${kind}: `));
}

export function reportResult(result: PublishResult, outcome: string, dryRun: boolean): void {
  const changes = changeLines(result);
  log([...dryRun ? changes : [], outcome].join("\n"));
  writeFor("GITHUB_OUTPUT", () => outputs(result, dryRun));
  writeSummary(dryRun ? "gitsnap: dry run, nothing was sent" : "gitsnap", outcome, changes);
}

export function reportFailure({ message, hint }: GitsnapError): void {
  const advice = [hint, ...sshAdvice(message)].filter(Boolean);
  const text = [message, ...advice].join("\n");
  annotate("error", text);
  writeSummary("gitsnap failed", text, []);
}

function sshAdvice(message: string): string[] {
  if (lines("ssh-key").length === 0) return [];
  if (/host key/i.test(message)) return ["Put the server's key into the input 'known-hosts'."];
  return /^authentication failed/.test(message)
    ? ["The input 'ssh-key' must have no passphrase, and the right to write to the repository."]
    : [];
}

/** No value has a line break: a branch's name cannot, and the paths of files are in `json-file`. */
function outputs(result: PublishResult, dryRun: boolean): string {
  const dir = Deno.env.get("RUNNER_TEMP");
  const jsonFile = Deno.makeTempFileSync({ dir, prefix: "gitsnap-", suffix: ".json" });
  Deno.writeTextFileSync(jsonFile, `${JSON.stringify(result)}\n`);
  return Object.entries({
    changed: result.changed,
    commit: result.commit ?? "",
    pushed: result.changed && !dryRun,
    "dry-run": dryRun,
    previous: result.previous ?? "",
    branch: result.branch,
    added: result.added.length,
    modified: result.modified.length,
    deleted: result.deleted.length,
    warnings: result.warnings?.length ?? 0,
    "json-file": jsonFile,
  }).map(([name, value]) => `${name}=${value}\n`).join("");
}

function writeSummary(title: string, outcome: string, changes: readonly string[]): void {
  const section = (heading: string, texts: readonly string[]) =>
    texts.length > 0 ? `${heading}\n\n${codeBlock(texts.join("\n"))}\n\n` : "";
  writeFor(
    "GITHUB_STEP_SUMMARY",
    () =>
      section(`### ${title}`, [outcome]) + section("#### Warnings", warnings) +
      section("#### Files", changes),
  );
}

/** Inside a fence that is longer than any in the text, nothing is Markdown or HTML. */
function codeBlock(text: string): string {
  const all = safe(text).split("\n");
  const shown = all.slice(0, SUMMARY_LIMITS.lines)
    .map((line) => line.slice(0, SUMMARY_LIMITS.lineLength));
  if (all.length > shown.length) shown.push(`… and ${all.length - shown.length} more`);
  const runs = shown.join("\n").match(/`+/g) ?? [];
  const fence = "`".repeat(runs.reduce((length, run) => Math.max(length, run.length + 1), 3));
  return [fence, ...shown, fence].join("\n");
}

/** Appends to the file that `variable` names. The push stands by now, so a failure is a warning. */
function writeFor(variable: string, text: () => string): void {
  const path = Deno.env.get(variable);
  try {
    if (path) Deno.writeTextFileSync(path, text(), { append: true });
  } catch (thrown) {
    annotate("warning", `cannot write ${variable}: ${toGitsnapError(thrown).message}`);
  }
}

/** The runner obeys a line that starts with `::` or holds `##[`, so none may come from elsewhere. */
function log(text: string): void {
  console.log(safe(text).replace(/^(\s*):(?=:)/gm, "$1: ").replaceAll("##[", "## ["));
}

function annotate(level: "warning" | "error", text: string): void {
  const line = safe(text).replace(/[%\n]/g, encodeURIComponent).replaceAll("##[", "## [");
  console.log(`::${level}::${line}`);
}

/** The runner hides only what was stored as a secret, and an input can come from anywhere. */
function safe(text: string): string {
  return printable(
    SECRETS.reduce<string>((rest, secret) => secret ? rest.replaceAll(secret, "***") : rest, text),
  );
}
