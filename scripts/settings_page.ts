/** Writes docs/settings.md from the table in src/store/config/support.ts. */
import { join } from "@std/path";
import { keysOf, SUPPORT, type SupportRow } from "../src/store/config/support.ts";
import { ROOT } from "./lib/project.ts";

export const SETTINGS_PATH: string = join(ROOT, "docs/settings.md");

export function settingsPage(): string {
  return [
    "<!-- Written by `deno task docs` from src/store/config/support.ts. Do not edit. -->",
    "# Settings",
    "gitsnap reads git's config files. Each key that git 2.39 or 2.55 documents is in one of these " +
    "three tables. A final `*` stands for the keys that no other row names.",
    "## Honoured",
    table("Remark", SUPPORT.honoured),
    "## Refused when it matters",
    "These stop a command, by name, only where git's result would differ. `-c <key>=<value>` " +
    "overrides one for a single run.",
    table("When", SUPPORT.refused),
    "## No bearing on the result",
    table("Why", SUPPORT.noBearing),
  ].join("\n\n") + "\n";
}

function table(title: string, rows: readonly SupportRow[]): string {
  const lines = rows.map((row) =>
    `| ${keysOf(row).map((key) => `\`${key}\``).join(", ")} | ${row[1] ?? ""} |`
  );
  return [`| Keys | ${title} |`, "| --- | --- |", ...lines].join("\n");
}

if (import.meta.main) await Deno.writeTextFile(SETTINGS_PATH, settingsPage());
