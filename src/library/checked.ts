/**
 * Each operation with the shapes of its arguments. The compiler holds them to the operation's own
 * types: an option that is added there fails to compile here, until it has its shape.
 */
export * from "./checked/snapshots.ts";
export * from "./checked/history.ts";
export * from "./checked/changes.ts";
export * from "./checked/sharing.ts";
export * from "./checked/maintenance.ts";
export * from "./checked/patches.ts";
export * from "./checked/plumbing.ts";
export * from "./checked/scripting.ts";
