/**
 * gitsnap as a library: everything that the CLI does, with typed options and plain results.
 * Nothing here prints, exits or changes the process. docs/library.md is the guide.
 *
 * @example Turn a directory into a commit on a server
 * ```ts
 * import { add, commit, init, open, push } from "gitsnap";
 *
 * const [site, server] = [await Deno.makeTempDir(), await Deno.makeTempDir()];
 * init(server, { bare: true });
 * await Deno.writeTextFile(`${site}/index.html`, "<h1>Hello</h1>\n");
 *
 * init(site, { branch: "main" });
 * using repo = open(site, { config: ["user.name=Bot", "user.email=bot@example.com"] });
 * await add(repo);
 * await commit(repo, { message: "Snapshot" });
 * await push(repo, { remote: server });
 * ```
 *
 * @module
 */

export { GitsnapError, toGitsnapError } from "./base/error.ts";

// Programs run the checked operations. Editors and `deno doc` show the declarations behind them.
// @ts-types="./library/operations.ts"
export * from "./library/checked.ts";

export type * from "./mod_types.ts";
