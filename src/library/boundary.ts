/**
 * The boundary between a program and the operations, where arguments are checked. The CLI calls the
 * operations directly and loads none of this.
 *
 * `operations.ts` lists what the library offers. `checked/` gives each a signature, made of the
 * shapes in `shapes.ts` and the shared options in `options.ts`. This file holds a call to it.
 *
 * A call that works must keep working, and JavaScript lets many a wrong value work, such as
 * `depth: "1"`. So such a value gets a warning and is tried, and only a crash becomes an error.
 *
 * @module
 */
import { GitsnapError, toGitsnapError } from "../base/error.ts";
import { printable } from "../base/text.ts";
import type { Notice } from "../system/context.ts";
import * as operations from "./operations.ts";
import { SURROUNDINGS } from "./options.ts";
import { isObject, isRepository, type Spec, toShape } from "./shapes.ts";

type Operations = typeof operations;
type Returning<Result> = {
  [Name in keyof Operations]: ReturnType<Operations[Name]> extends Result ? Name : never;
}[keyof Operations];
type Specs<Args extends unknown[]> = { [I in keyof Args]: Spec<Args[I]> };
type Signature<Name extends keyof Operations> = Specs<Required<Parameters<Operations[Name]>>>;

/** A call whose arguments have been checked. */
interface Call {
  run(): unknown;
  /** What to throw for a failure of `run`. */
  explain(error: unknown): unknown;
}

interface Problem {
  kind: "unknown" | "doubtful" | "refused";
  /** An option's name, or the position of an argument. */
  argument: string;
  message: string;
}

/** A checked operation that returns its result at once. */
export function immediate<
  Name extends Exclude<keyof Operations, Returning<Promise<unknown> | AsyncIterable<unknown>>>,
>(name: Name, ...signature: NoInfer<Signature<Name>>): Operations[Name] {
  return named(name, (...args) => {
    const call = checkCall(name, signature, args);
    try {
      return call.run();
    } catch (error) {
      throw call.explain(error);
    }
  });
}

/** A checked operation whose promise is rejected for a wrong argument. */
export function promised<Name extends Returning<Promise<unknown>>>(
  name: Name,
  ...signature: NoInfer<Signature<Name>>
): Operations[Name] {
  return named(name, async (...args) => {
    const call = checkCall(name, signature, args);
    try {
      return await call.run();
    } catch (error) {
      throw call.explain(error);
    }
  });
}

/** A checked operation whose first step fails for a wrong argument. */
export function iterated<Name extends Returning<AsyncIterable<unknown>>>(
  name: Name,
  ...signature: NoInfer<Signature<Name>>
): Operations[Name] {
  return named(name, async function* (...args) {
    const call = checkCall(name, signature, args);
    try {
      return yield* call.run() as AsyncIterable<unknown>;
    } catch (error) {
      throw call.explain(error);
    }
  });
}

function named<Name extends keyof Operations>(
  name: Name,
  wrapper: (...args: unknown[]) => unknown,
): Operations[Name] {
  return Object.defineProperty(wrapper, "name", { value: name }) as Operations[Name];
}

function checkCall(name: keyof Operations, signature: readonly unknown[], given: unknown[]): Call {
  const args = signature.map((spec, i) =>
    given[i] === undefined && toShape(spec).rules.fields ? {} : given[i]
  );
  const problems = signature.flatMap((spec, i) => [...findProblems(spec, args[i], `#${i + 1}`)]);
  const errorFor = ({ argument, message }: Problem, cause?: unknown) =>
    new GitsnapError("invalid_argument", `${name}: ${message}`, {
      hint: problems.find(({ kind }) => kind === "unknown")?.message,
      data: { operation: name, argument },
      cause,
    });

  const refused = problems.find(({ kind }) => kind === "refused");
  if (refused) throw errorFor(refused);
  for (const { message } of problems) warn(args, `${name}: ${message}`);
  const doubtful = problems.find(({ kind }) => kind === "doubtful");
  return {
    run: () => Reflect.apply(operations[name], undefined, args),
    explain: (error) =>
      doubtful && toGitsnapError(error).code === "internal" ? errorFor(doubtful, error) : error,
  };
}

/** Messages never quote a value, since it may be a password in the wrong place. */
function* findProblems(
  spec: unknown,
  value: unknown,
  argument: string,
  isInStrict = false,
): Generator<Problem> {
  const { description, fits, rules } = toShape(spec);
  const { fields, isRequired, isStrict = isInStrict, refusesUnknown } = rules;
  const isPositional = argument.startsWith("#");
  if (value === undefined && !isRequired) return;
  if (!fits(value)) {
    const subject = isPositional ? `argument ${argument.slice(1)}` : `the option '${argument}'`;
    const isMissing = isRequired && (value === undefined || value === null);
    const message = `${subject} ${isMissing ? "is missing, and " : ""}must be ${description}`;
    yield { kind: isMissing || isStrict ? "refused" : "doubtful", argument, message };
  } else if (fields && isObject(value) && !isRepository(value)) {
    const prefix = isPositional ? "" : `${argument}.`;
    for (const [key, field] of Object.entries(fields)) {
      yield* findProblems(field, value[key], prefix + key, isStrict);
    }
    for (const key of Object.keys(value)) {
      if (Object.hasOwn(fields, key) || value[key] === undefined) continue;
      const advice = isPositional && Object.hasOwn(SURROUNDINGS, key)
        ? "Give it to open()."
        : `The options are: ${Object.keys(fields).join(", ")}.`;
      const message = `the option '${prefix}${printable(key)}' is unknown. ${advice}`;
      yield { kind: refusesUnknown ? "refused" : "unknown", argument: prefix + key, message };
    }
  }
}

const emitted = new Set<string>();

/** Without an `onNotice` the runtime gets the warning, once. A program can listen or silence it. */
function warn(args: readonly unknown[], text: string): void {
  const objects = args.filter(isObject).reverse();
  const repositories = objects.flatMap((it) => [it, it.repository]).filter(isRepository);
  const onNotice = [...objects, ...repositories.map(({ context }) => context.options)]
    .map((options) => options.onNotice).find((it) => typeof it === "function");
  if (onNotice) onNotice({ kind: "warning", text } satisfies Notice);
  else if (!emitted.has(text)) {
    emitted.add(text);
    process.emitWarning(text, "GitsnapWarning");
  }
}
