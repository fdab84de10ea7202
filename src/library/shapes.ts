/** What an argument must look like at run time, tied to its type so that the two cannot part. */
import type { Repository } from "../store/repository.ts";

interface Rules {
  /** The options of an object. Any other key is unknown. */
  fields?: Readonly<Record<string, unknown>>;
  /** No call can work without this value. */
  isRequired?: boolean;
  /** A value that does not fit is refused, and not tried. */
  isStrict?: boolean;
  /** An unknown option is refused too. */
  refusesUnknown?: boolean;
}

/** Accepts at least every value of `T`: a shape stops compiling when its type grows. */
export class Shape<in T> {
  declare readonly accepts: (value: T) => void;

  constructor(
    readonly description: string,
    readonly fits: (value: unknown) => boolean,
    readonly rules: Rules = {},
  ) {}
}

type RequiredShape<T> = Shape<T> & { rules: { isRequired: true } };

/** A shape for every option of `T` but the internal one, so that none can be forgotten. */
export type Fields<T> = {
  [K in Exclude<keyof T, "loginOrigin">]: undefined extends T[K] ? Spec<Exclude<T[K], undefined>>
    : RequiredShape<T[K]>;
};

export type Spec<T> = Shape<T> | ([T] extends [object] ? Fields<T> : never);

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Not `instanceof`: a program may hold two copies of the library. */
export function isRepository(value: unknown): value is Repository {
  return isObject(value) && "gitDir" in value && "refs" in value;
}

export const text = new Shape<string>("a string", (value) => typeof value === "string");
export const flag = new Shape<boolean>("a boolean", (value) => typeof value === "boolean");
export const number = new Shape<number>(
  "a number",
  (value) => typeof value === "number" && !Number.isNaN(value),
);
export const bytes = new Shape<Uint8Array>("a Uint8Array", (value) => value instanceof Uint8Array);
export const callback = new Shape<(...args: never[]) => unknown>(
  "a function",
  (value) => typeof value === "function",
);
export const iterable = new Shape<Iterable<unknown> | AsyncIterable<unknown>>(
  "an array or another iterable",
  (value) =>
    Array.isArray(value) ||
    (isObject(value) && (Symbol.iterator in value || Symbol.asyncIterator in value)),
);
export const texts = listOf(text);

export function oneOf<const T>(...values: T[]): Shape<T> {
  const description = values.map((value) => JSON.stringify(value)).join(" or ");
  return new Shape(description, (value) => values.includes(value as T));
}

export function either<A, B>(a: Shape<A>, b: Shape<B>): Shape<A | B> {
  const fits = (value: unknown) => a.fits(value) || b.fits(value);
  return new Shape(`${a.description} or ${b.description}`, fits);
}

export function listOf<T>(item: Shape<T>): Shape<readonly T[]> {
  const fits = (value: unknown) => Array.isArray(value) && value.every(item.fits);
  return new Shape(`an array, each item ${item.description}`, fits);
}

/** An object with these fields, whatever else it has. */
export function objectWith<T>(description: string, fields: NoInfer<Fields<T>>): Shape<T> {
  const shapes = Object.entries(fields as Record<string, unknown>);
  return new Shape(description, (value) =>
    isObject(value) && shapes.every(([key, spec]) => {
      const { fits, rules } = toShape(spec);
      return value[key] === undefined ? !rules.isRequired : fits(value[key]);
    }));
}

export function required<T>({ description, fits, rules }: Shape<T>): RequiredShape<T> {
  return new Shape(description, fits, { ...rules, isRequired: true }) as RequiredShape<T>;
}

/** For an option that its type requires, though a call without it has always worked. */
export function expected<T>(shape: Shape<T>): RequiredShape<T> {
  return shape as RequiredShape<T>;
}

/** For the options of an operation that has refused wrong values from its first release. */
export function strictly<T>(fields: NoInfer<Fields<T>>): Shape<T> {
  const { description, fits, rules } = toShape(fields);
  return new Shape(description, fits, { ...rules, isStrict: true });
}

/** For the options of an operation that cannot be undone, where a misspelt `dryRun` must stop it. */
export function exactly<T>(fields: NoInfer<Fields<T>>): Shape<T> {
  const { description, fits, rules } = strictly<T>(fields);
  return new Shape(description, fits, { ...rules, refusesUnknown: true });
}

export function toShape(spec: unknown): Shape<never> {
  if (spec instanceof Shape) return spec;
  return new Shape("an object", isObject, { fields: spec as Rules["fields"] });
}
