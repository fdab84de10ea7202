/** The fields that come from a ref's object. One that does not apply to the object is empty. */
import { GitsnapError, unsupported } from "../../../base/error.ts";
import { byteLength, decodeText } from "../../../base/text.ts";
import { dateFormatter } from "../../../format/date/display.ts";
import type { Oid } from "../../../format/hash.ts";
import { type Header, parseHeaders } from "../../../format/object/headers.ts";
import { type Identity, parseIdentity } from "../../../format/object/identity.ts";
import { subjectAsFileName } from "../../../format/object/message.ts";
import { withoutSignature } from "../../../format/object/tag.ts";
import { readMailmap } from "../../../history/mailmap.ts";
import { ShortIds } from "../../../store/objects/abbrev.ts";
import type { Repository } from "../../../store/repository.ts";

/** Text, or text that sorts by a number. */
export type FieldValue = string | { text: string; rank: number };

type ObjectField = (oid: Oid) => Promise<FieldValue> | FieldValue;

interface ObjectText {
  headers: Header[];
  /** Absent for a tree or blob. */
  message?: string;
}

const PERSON = /^(?:(author|committer|tagger)(name|email|date)?|(creator)(date)?)$/;
const LACKING = /^(deltabase|describe|flag|is-base|signature|objectsize:disk)(:|$)/;

export class ObjectFields {
  readonly #repo: Repository;
  readonly #ids: ShortIds;
  /** The fields of one ref are read together, so the last object is all that is worth keeping. */
  #last: { oid: Oid; text: ObjectText } | undefined;

  constructor(repo: Repository) {
    this.#repo = repo;
    this.#ids = new ShortIds(repo);
  }

  /** With `peels`, the field is of what an annotated tag leads to, and empty for other refs. */
  async compile(
    field: string,
    { name, argument, peels }: { name: string; argument: string; peels: boolean },
  ): Promise<(ref: { oid: Oid }) => Promise<FieldValue> | FieldValue> {
    const read = await this.#field(field, name, argument);
    if (!peels) return ({ oid }) => read(oid);
    return async (ref) => {
      const { oid } = await this.#repo.objects.peel(ref.oid);
      return oid === ref.oid ? "" : read(oid);
    };
  }

  async #field(field: string, name: string, argument: string): Promise<ObjectField> {
    const { objects } = this.#repo;
    if (LACKING.test(field.replace("*", ""))) throw unsupported(`the field '${field}'`);
    const person = PERSON.exec(name);
    if (person) {
      return await this.#person(field, person[1] ?? person[3], person[2] ?? person[4], argument);
    }
    if (name === "objectname") return this.#idStyle(field, argument);
    if (name === "tree" || name === "parent") {
      const shown = this.#idStyle(field, argument);
      return async (oid) => (await this.#headers(oid, name)).map(shown).join(" ");
    }
    if (name === "contents" || name === "subject" || name === "body") {
      const part = messagePart(field, name, argument);
      return async (oid) => {
        const { message } = await this.#text(oid);
        return message === undefined ? "" : part(message);
      };
    }
    const header: ObjectField = async (oid) => (await this.#headers(oid, name))[0] ?? "";
    const size: ObjectField = async (oid) => numeric((await objects.info(oid)).size);
    const plain = new Map<string, ObjectField>([
      ["object", header],
      ["type", header],
      ["tag", header],
      ["objecttype", async (oid) => (await objects.info(oid)).type],
      ["objectsize", size],
      ["raw:size", size],
      ["raw", async (oid) => decodeText((await objects.read(oid)).data)],
      ["numparent", async (oid) => {
        const isCommit = (await this.#headers(oid, "tree")).length > 0;
        return isCommit ? numeric((await this.#headers(oid, "parent")).length) : "";
      }],
    ]).get(argument ? `${name}:${argument}` : name);
    if (plain) return plain;
    throw new GitsnapError("invalid_argument", `unknown field name: ${field}`, {
      hint: "'gitsnap for-each-ref --help' lists the fields.",
    });
  }

  #idStyle(field: string, argument: string): (oid: Oid) => string {
    if (argument === "") return (oid) => oid;
    const [isShort, digits] = /^short(?:=0*([1-9]\d*))?$/.exec(argument) ?? [];
    if (!isShort) throw badArgument(field, "short or short=<length>");
    return (oid) => this.#ids.shorten(oid, digits ? Number(digits) : undefined);
  }

  async #person(field: string, role: string, part = "", argument: string): Promise<ObjectField> {
    const shown = await this.#personPart(field, part, argument);
    const roles = role === "creator" ? ["committer", "tagger"] : [role];
    return async (oid) => {
      const [line] = await this.#headers(oid, ...roles);
      return line === undefined ? "" : shown ? shown(parseIdentity(line)) : line;
    };
  }

  async #personPart(
    field: string,
    part: string,
    argument: string,
  ): Promise<((person: Identity) => FieldValue) | undefined> {
    if (part === "date") {
      const format = dateFormatter(argument || "default");
      // As in git, a date sorts as text once it is given a style.
      return argument ? format : (date) => ({ text: format(date), rank: date.timestamp });
    }
    const words = argument.split(",").filter(Boolean);
    const allowed = part === "email" ? ["mailmap", "trim", "localpart"] : part ? ["mailmap"] : [];
    if (words.some((word) => !allowed.includes(word))) {
      throw badArgument(field, allowed.join(", ") || "no argument");
    }
    if (part === "") return undefined;
    const mailmap = words.includes("mailmap") ? await readMailmap(this.#repo) : undefined;
    return (person) => {
      const { name, email } = mailmap?.apply(person) ?? person;
      if (part === "name") return name;
      if (words.includes("localpart")) return email.split("@")[0];
      return words.includes("trim") ? email : `<${email}>`;
    };
  }

  async #headers(oid: Oid, ...names: string[]): Promise<string[]> {
    const { headers } = await this.#text(oid);
    return headers.filter(([name]) => names.includes(name)).map(([, value]) => value);
  }

  async #text(oid: Oid): Promise<ObjectText> {
    if (this.#last?.oid === oid) return this.#last.text;
    const { objects } = this.#repo;
    const { type } = await objects.info(oid);
    const hasText = type === "commit" || type === "tag";
    const text = hasText ? parseHeaders((await objects.read(oid)).data) : { headers: [] };
    this.#last = { oid, text };
    return text;
  }
}

function messagePart(field: string, name: string, argument: string): (text: string) => FieldValue {
  const part = name === "contents" ? argument : [name, argument].filter(Boolean).join(":");
  const lines = /^lines=(\d+)$/.exec(part)?.[1];
  const shown = new Map<string, (parts: ReturnType<typeof messageParts>) => FieldValue>([
    ["", ({ all }) => all],
    ["size", ({ all }) => numeric(byteLength(all))],
    ["subject", ({ subject }) => subject.replace(/\r?\n/g, " ")],
    ["subject:sanitize", ({ subject }) => subjectAsFileName(subject)],
    // The plain `body` is older than the parts of `contents`, and includes the signature.
    ["body", ({ body, signature }) => name === "body" ? body + signature : body],
    ["signature", ({ signature }) => signature],
    [`lines=${lines}`, ({ unsigned }) => {
      return unsigned.replace(/\n$/, "").split("\n", Number(lines)).join("\n    ");
    }],
  ]).get(part);
  if (!shown) throw badArgument(field, "subject, body, signature, size or lines=<n>");
  return (message) => shown(messageParts(message));
}

/** Unlike in `log`, only an empty line ends the subject, and its lines keep their white space. */
function messageParts(
  message: string,
): Record<"all" | "unsigned" | "subject" | "body" | "signature", string> {
  const all = message.replace(/^\n+/, "");
  const unsigned = withoutSignature(all);
  const [subject, body = ""] = unsigned.split(/\r?\n\r?\n[\r\n]*(.*)/s);
  const signature = all.slice(unsigned.length);
  return { all, unsigned, subject: subject.replace(/\r?\n$/, ""), body, signature };
}

function numeric(rank: number): FieldValue {
  return { text: `${rank}`, rank };
}

export function badArgument(field: string, expected: string): GitsnapError {
  return new GitsnapError("invalid_argument", `bad argument in the field '${field}'`, {
    hint: `It takes ${expected}.`,
  });
}
