/** The operating system, for the few rules that depend on it. */

export const IS_LINUX: boolean = Deno.build.os === "linux";
export const IS_MACOS: boolean = Deno.build.os === "darwin";
export const IS_WINDOWS: boolean = Deno.build.os === "windows";
