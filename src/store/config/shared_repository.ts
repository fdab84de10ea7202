/** `core.sharedRepository`: the permissions of the files in a repository that several users write. */
import { parseBoolean } from "../../format/config/parse.ts";
import type { Sharing } from "../../system/sharing.ts";
import { badValue, type Config } from "./config.ts";

const GROUP: Sharing = { bits: 0o660, isExact: false };
const EVERYBODY: Sharing = { bits: 0o664, isExact: false };

/** What `core.sharedRepository` asks for; `undefined` leaves permissions to the umask. */
export function configuredSharing(config: Config): Sharing | undefined {
  const entry = config.entriesOf("core.sharedRepository").at(-1);
  if (!entry) return undefined;
  const text = entry.value ?? "true";
  if (/^(umask|0+)$/.test(text)) return undefined;
  if (/^(group|0*1)$/.test(text)) return GROUP;
  if (/^(all|world|everybody|0*2)$/.test(text)) return EVERYBODY;
  if (/^[0-7]+$/.test(text)) {
    const bits = Number.parseInt(text, 8) & 0o666;
    if ((bits & 0o600) === 0o600) return { bits, isExact: true };
    return badValue(entry, "a mode that lets the owner read and write, such as 0640");
  }
  const isOn = parseBoolean(text) ?? badValue(entry, "umask, group, all, or a mode such as 0640");
  return isOn ? GROUP : undefined;
}

/** The value of `core.sharedRepository`, in the spelling that every version of git reads. */
export function sharingSetting({ bits, isExact }: Sharing): string {
  return isExact ? `0${bits.toString(8)}` : bits === GROUP.bits ? "1" : "2";
}
