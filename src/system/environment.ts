import { IS_WINDOWS } from "./platform.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

/** The variables as this system looks them up: on Windows, by a name in any letter case. */
export function systemEnvironment(env: Environment): Environment {
  return IS_WINDOWS ? ignoringCase(env) : env;
}

/**
 * Of two spellings of a name the later wins, so `{ ...env, PATH }` replaces `Path`. Names keep their
 * spelling for other programs, since `sh` tells case apart on Windows too.
 */
export function ignoringCase(env: Environment): Environment {
  const variables = new Map(Object.entries(env).map((entry) => [entry[0].toUpperCase(), entry]));
  const otherSpellings = new Proxy({}, {
    get: (_, name) => variables.get(String(name).toUpperCase())?.[1],
  });
  return Object.setPrototypeOf(Object.fromEntries(variables.values()), otherSpellings);
}
