/** The config that comes from no file: `GIT_CONFIG_*` variables and `-c`. */
import { GitsnapError } from "../../base/error.ts";
import { canonicalKey } from "../../format/config/parse.ts";
import { quoteForShell } from "../../format/quote.ts";
import type { Context } from "../../system/context.ts";
import type { ConfigEntry } from "./config.ts";

export function commandEntries({ env, config }: Context): ConfigEntry[] {
  const pairs: [string, string | null][] = [];
  const count = env.GIT_CONFIG_COUNT || "0";
  if (!/^\d+$/.test(count)) throw badVariable("GIT_CONFIG_COUNT", "is not a number");
  for (let i = 0; i < Number(count); i++) {
    const [key, value] = [`GIT_CONFIG_KEY_${i}`, `GIT_CONFIG_VALUE_${i}`].map((name) => {
      if (env[name] === undefined) throw badVariable(name, "is not set");
      return env[name];
    });
    pairs.push([key, value]);
  }
  pairs.push(...parseParameters(env.GIT_CONFIG_PARAMETERS ?? ""), ...config.map(splitAssignment));
  return pairs.map(([key, value]) => ({ key: canonicalKey(key), value, scope: "command" }));
}

/** How git hands its `-c` flags to hooks and aliases: `'key'='value'`, quoted as for a shell. */
function parseParameters(text: string): [string, string | null][] {
  const word = String.raw`'[^']*'(?:\\['!]'[^']*')*`;
  const pair = new RegExp(String.raw`\s*(${word})(=(${word})?)?\s*`, "gy");
  if (text.replace(pair, "").trim()) throw badVariable("GIT_CONFIG_PARAMETERS", "is malformed");
  const unquote = (quoted: string) => quoted.replace(/'([^']*)'|\\(.)/g, "$1$2");
  return [...text.matchAll(pair)].map(([, key, equals, value]) =>
    equals ? [unquote(key), value ? unquote(value) : null] : splitAssignment(unquote(key))
  );
}

/** The `GIT_CONFIG_PARAMETERS` that pass this context's `-c` flags on to a hook. */
export function encodeParameters({ env, config }: Context): string | undefined {
  const pairs = config.map(splitAssignment)
    .map(([key, value]) => `${quoteForShell(key)}=${value === null ? "" : quoteForShell(value)}`);
  return [env.GIT_CONFIG_PARAMETERS ?? "", ...pairs].join(" ").trim() || undefined;
}

export function splitAssignment(text: string): [string, string | null] {
  const equals = text.indexOf("=");
  return equals < 0 ? [text, null] : [text.slice(0, equals), text.slice(equals + 1)];
}

function badVariable(name: string, problem: string): GitsnapError {
  return new GitsnapError("bad_config", `${name} ${problem}`, {
    hint: "Correct or unset the GIT_CONFIG_* variables.",
  });
}
