/**
 * The input of `update-ref --stdin`: a command on each line, with C-quoted values where needed,
 *
 *     update SP <ref> SP <new> [SP <old>] LF
 *
 * or, with `-z`, every value present and ended by NUL:
 *
 *     update SP <ref> NUL <new> NUL [<old>] NUL
 *
 * @module
 */
import { GitsnapError, unsupported } from "../../base/error.ts";
import { unquotePath } from "../quote.ts";

/** The fewest and the most values of each command, its ref included. */
const VALUE_COUNTS = {
  update: [2, 3],
  create: [2, 2],
  delete: [1, 2],
  verify: [1, 2],
  option: [1, 1],
  start: [0, 0],
  prepare: [0, 0],
  commit: [0, 0],
  abort: [0, 0],
} as const;

export interface UpdateCommand {
  verb: keyof typeof VALUE_COUNTS;
  /** An empty value stands for the id of zeros. */
  values: string[];
}

/** Yields each command as soon as its last record is there. A record is a line, or ends in NUL. */
export async function* parseUpdateCommands(
  records: AsyncIterable<string> | Iterable<string>,
  usesNul = false,
): AsyncGenerator<UpdateCommand> {
  let command: UpdateCommand | undefined;
  for await (const record of records) {
    if (command) command.values.push(record);
    else command = parseRecord(record, usesNul);
    const { verb, values } = command;
    const [fewest, most] = VALUE_COUNTS[verb];
    if (usesNul && values.length < most) continue;
    if (usesNul && values.length > fewest && values.at(-1) === "") values.pop();
    if (values.length < fewest) throw badCommand(`${verb}: a value is missing`);
    if (values.length > most) throw badCommand(`${verb}: extra input: ${values[most]}`);
    yield command;
    command = undefined;
  }
  if (command) throw badCommand(`${command.verb}: unexpected end of input`);
}

function parseRecord(record: string, usesNul: boolean): UpdateCommand {
  const [word, rest] = record.replace(/^\ufeff/, "").split(/ (.*)/s);
  if (word.startsWith("symref-")) throw unsupported(`'${word}'`, "Use 'gitsnap symbolic-ref'.");
  if (!Object.hasOwn(VALUE_COUNTS, word)) throw badCommand(`unknown command: '${record}'`);
  const values = rest === undefined ? [] : usesNul ? [rest] : splitValues(rest);
  return { verb: word as UpdateCommand["verb"], values };
}

function splitValues(text: string): string[] {
  return Array.from(` ${text}`.matchAll(/ ("(?:[^"\\]|\\.)*"(?= |$)|[^ ]*)/g), ([, word]) => {
    const value = word.startsWith('"') ? unquotePath(word)?.path : word;
    if (value === undefined) throw badCommand(`badly quoted value: ${word}`);
    return value;
  });
}

export function badCommand(problem: string): GitsnapError {
  return new GitsnapError("invalid_argument", problem, {
    hint: "'gitsnap update-ref --help' lists the commands.",
  });
}
