/** Works out who the user is, from the environment and config, in git's order. */
import { GitsnapError } from "../base/error.ts";
import { localDate, parseDate } from "../format/date/parse.ts";
import { cleanIdentityPart, type GitDate, type Identity } from "../format/object/identity.ts";
import { ciJob } from "./ci.ts";
import type { Settings } from "./config/config.ts";

export type Role = "author" | "committer";

/** The identity for a new commit or tag. Parts in `given` override all else. */
export function resolveIdentity(
  settings: Settings,
  role: Role,
  given: Partial<Identity> = {},
): Identity {
  const configured = configuredNameAndEmail(settings, role);
  const name = cleanIdentityPart(given.name ?? configured.name ?? "");
  const email = given.email ?? configured.email;
  if (name === "" || email === undefined) {
    const missing = name === "" ? "name" : "email address";
    throw new GitsnapError("missing_identity", `${role} identity unknown: no ${missing} is set`, {
      hint: 'Run: gitsnap config --global user.name "Your Name"\n' +
        "and: gitsnap config --global user.email you@example.com\n" +
        "or set GIT_AUTHOR_NAME, GIT_AUTHOR_EMAIL, GIT_COMMITTER_NAME and GIT_COMMITTER_EMAIL.",
      data: { role },
    });
  }
  const { timestamp, timezone } = given.timestamp === undefined
    ? configuredDate(settings, role)
    : { timestamp: given.timestamp, timezone: given.timezone ?? "+0000" };
  return { name, email: cleanIdentityPart(email), timestamp, timezone };
}

/** The identity in a reflog entry. It has defaults, so that refs can move without `user.name`. */
export function reflogIdentity(settings: Settings): Identity {
  const { name, email } = configuredNameAndEmail(settings, "committer");
  const { env } = settings.context;
  const user = env.USER ?? env.USERNAME ?? "unknown";
  return {
    name: cleanIdentityPart(name ?? user) || "unknown",
    email: cleanIdentityPart(email ?? `${user}@localhost`),
    ...parseDate(env.GIT_COMMITTER_DATE ?? "") ?? localDate(),
  };
}

function configuredNameAndEmail(
  { context, config }: Settings,
  role: Role,
): { name?: string; email?: string } {
  const { env } = context;
  const part = (name: string) =>
    env[`GIT_${role}_${name}`.toUpperCase()] ??
      (config.string(`${role}.${name}`) || config.string(`user.${name}`));
  const [name, email] = [part("name"), part("email")];
  if (config.boolean("user.useConfigOnly")) return { name, email };
  const bot = ciJob(context)?.bot;
  return { name: name ?? bot?.name, email: email ?? (env.EMAIL || bot?.email) };
}

function configuredDate({ context: { env } }: Settings, role: Role): GitDate {
  const variable = `GIT_${role.toUpperCase()}_DATE`;
  const text = env[variable];
  const date = text ? parseDate(text) : localDate();
  if (date) return date;
  throw new GitsnapError("invalid_argument", `invalid date in ${variable}: ${text}`, {
    hint: "Write it like 2024-05-17T09:30:00+02:00 or '@1715931000 +0200'.",
  });
}
