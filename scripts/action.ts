/** What action.yml runs: `publish`, with its options from `INPUT_*` and its result as outputs. */
import { GitsnapError, toGitsnapError } from "../src/base/error.ts";
import { printable } from "../src/base/text.ts";
import { changeLines, summaryOf } from "../src/cli/remote/publish_text.ts";
import { publish } from "../src/ops/publish.ts";

const env = Deno.env.toObject();

/** An input that was not given arrives empty. */
function input(name: string): string | undefined {
  return env[`INPUT_${name.toUpperCase().replace("-", "_")}`]?.trim() || undefined;
}

function lines(name: string): string[] {
  return input(name)?.split("\n").map((line) => line.trim()).filter(Boolean) ?? [];
}

function isOn(name: string): boolean {
  const value = input(name)?.toLowerCase() ?? "false";
  if (value === "true" || value === "false") return value === "true";
  throw new GitsnapError("usage", `the input '${name}' takes true or false, not '${value}'`);
}

/** The runner obeys a line that starts with `::` or holds `##[`, so none may come from elsewhere. */
function log(text: string): void {
  console.log(printable(text).replace(/^(\s*):(?=:)/gm, "$1: ").replaceAll("##[", "## ["));
}

async function main(): Promise<void> {
  const source = input("source");
  if (!source) throw new GitsnapError("usage", "the input 'source' is missing");
  const url = input("url") ?? `${env.GITHUB_SERVER_URL}/${env.GITHUB_REPOSITORY}`;
  const dryRun = isOn("dry-run");
  const result = await publish(source, url, {
    env: { ...env, GITSNAP_SIGNING_KEY: input("signing-key") ?? env.GITSNAP_SIGNING_KEY },
    password: input("token"),
    branch: input("branch"),
    to: input("to"),
    message: input("message"),
    delete: isOn("delete"),
    keep: lines("keep"),
    exclude: lines("exclude"),
    from: input("from"),
    squash: isOn("squash"),
    tag: input("tag"),
    dryRun,
    onNotice: ({ kind, text }) => log(text.replace(/^/gm, `${kind}: `)),
  });
  log([...dryRun ? changeLines(result) : [], summaryOf(result, dryRun)].join("\n"));
  const outputs = `changed=${result.changed}\ncommit=${result.commit ?? ""}\n`;
  Deno.writeTextFileSync(env.GITHUB_OUTPUT, outputs, { append: true });
}

await main().catch((thrown) => {
  const { message, hint } = toGitsnapError(thrown);
  const text = printable(hint ? `${message}\n${hint}` : message);
  console.log(`::error::${text.replace(/[%\n]/g, encodeURIComponent)}`);
  Deno.exitCode = 1;
});
