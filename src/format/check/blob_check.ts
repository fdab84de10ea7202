/** Checks the two files that git reads out of a tree, and that have been used to attack it. */
import { hasCode } from "../../base/error.ts";
import { decodeText } from "../../base/text.ts";
import { MAX_ATTRIBUTE_LINE } from "../pattern/attributes_file.ts";
import { isUnsafeName, isUnsafeUrl } from "../config/gitmodules.ts";
import { parseConfig } from "../config/parse.ts";
import type { FsckMessageId } from "./findings.ts";

export function checkGitattributes(data: Uint8Array): FsckMessageId[] {
  for (let start = 0, end; start < data.length; start = end + 1) {
    end = data.indexOf(0x0a, start);
    if (end < 0) end = data.length;
    if (end - start > MAX_ATTRIBUTE_LINE) return ["gitattributesLineLength"];
  }
  return [];
}

export function checkGitmodules(data: Uint8Array): FsckMessageId[] {
  const faults = new Set<FsckMessageId>();
  try {
    for (const item of parseConfig(decodeText(data).replace(/^\ufeff/, ""), ".gitmodules")) {
      if (item.kind !== "variable") continue;
      const [, name, setting] = /^submodule\.(.*)\.([^.]*)$/s.exec(item.key) ?? [];
      if (name === undefined) continue;
      const value = item.value ?? "";
      if (isUnsafeName(name)) faults.add("gitmodulesName");
      if (setting === "url" && isUnsafeUrl(value)) faults.add("gitmodulesUrl");
      if (setting === "path" && value.startsWith("-")) faults.add("gitmodulesPath");
      if (setting === "update" && value.startsWith("!")) faults.add("gitmodulesUpdate");
    }
  } catch (error) {
    if (!hasCode(error, "bad_config")) throw error;
    faults.add("gitmodulesParse");
  }
  return [...faults];
}
