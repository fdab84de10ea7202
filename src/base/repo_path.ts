/**
 * Paths inside a repository: relative to its top, joined by `/` on every platform, with no
 * trailing slash. The top itself is `""`. Paths on disk use `@std/path` instead.
 *
 * @module
 */

export function childPath(directory: string, name: string): string {
  return directory === "" ? name : `${directory}/${name}`;
}

/** The end of `childPath`, for use as a label: a forged tree's paths can be megabytes each. */
export function childPathEnd(directory: string, name: string): string {
  return childPath(directory, name).slice(-1024);
}

export function parentPath(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Whether `path` lies somewhere below `directory`. */
export function isInside(path: string, directory: string): boolean {
  return directory === "" || (path[directory.length] === "/" && path.startsWith(directory));
}

/** The directories that lead to `path`, outermost first, without the top. */
export function* ancestorPaths(path: string): Generator<string> {
  for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
    yield path.slice(0, end);
  }
}

/** `path` relative to `directory`, with `../` where needed. */
export function pathFrom(directory: string, path: string): string {
  let climb = "";
  for (; !isInside(path, directory); directory = parentPath(directory)) climb += "../";
  return climb + (directory === "" ? path : path.slice(directory.length + 1)) || "./";
}
