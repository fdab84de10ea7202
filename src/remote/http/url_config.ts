/** Settings that can be given for some URLs only, as `http.<url>.proxy` or `credential.<url>.helper`. */
import { Config, type ConfigEntry, type Settings } from "../../store/config/config.ts";
import { percentDecode } from "../url.ts";

/** The URL and user of a request, which `<section>.<url>.*` settings are matched against. */
export interface RequestTarget {
  url: URL;
  username: string | undefined;
  /** A redirect led here from another origin, so nothing meant for "the server" applies. */
  isCrossOrigin: boolean;
}

/** The entries of `section` that apply, under their plain keys, as `http.proxy`. */
export function configForUrl(
  { config, context }: Settings,
  section: "http" | "credential",
  requestTarget: RequestTarget,
): Config {
  const isForeign = requestTarget.isCrossOrigin || context.isForeignOrigin(requestTarget.url);
  const closest = new Map<string, number>();
  const entries: ConfigEntry[] = [];
  for (const entry of config.entries) {
    if (!entry.key.startsWith(`${section}.`)) continue;
    const dot = entry.key.lastIndexOf(".");
    const [pattern, key] = [
      entry.key.slice(section.length + 1, dot),
      section + entry.key.slice(dot),
    ];
    const isGeneral = dot === section.length;
    if (isGeneral && isForeign && key === "http.extraheader") continue;
    const closeness = isGeneral ? 0 : matchUrl(pattern, requestTarget, section === "credential");
    if (closeness === undefined) continue;
    // For http, a closer match shuts out the looser ones after it. For credentials all count.
    if (section === "http" && closeness < (closest.get(key) ?? 0)) continue;
    if (key === "credential.helper" && !config.mayRun(entry)) continue;
    closest.set(key, closeness);
    entries.push({ ...entry, key });
  }
  return new Config(entries, context);
}

/** How closely `pattern` fits: by the length of its host, then of its path, then by its user. */
function matchUrl(
  pattern: string,
  { url, username }: RequestTarget,
  mayLackScheme: boolean,
): number | undefined {
  const lacksScheme = mayLackScheme && !pattern.includes("://");
  const wanted = URL.parse(lacksScheme ? `${url.protocol}//${pattern}` : pattern);
  if (wanted?.protocol !== url.protocol || wanted.port !== url.port) return undefined;
  const [labels, wantedLabels] = [url, wanted].map((u) => percentDecode(u.hostname).split("."));
  const [path, wantedPath] = [url, wanted].map((u) =>
    percentDecode(u.pathname).replace(/\/?$/, "/")
  );
  const fits = labels.length === wantedLabels.length &&
    wantedLabels.every((label, i) => label === "*" || label === labels[i]) &&
    path.startsWith(wantedPath) &&
    (wanted.username === "" || percentDecode(wanted.username) === username);
  if (!fits) return undefined;
  return wanted.hostname.length * 2 ** 32 + wantedPath.length * 2 + (wanted.username ? 1 : 0);
}
