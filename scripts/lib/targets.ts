import { VERSION } from "../../src/base/version.ts";

export const TARGETS = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
] as const;

export type Target = typeof TARGETS[number];

/**
 * The Deno that ships. `scripts/package/runtimes.lock` holds the checksums of its npm packages, and
 * `scripts/action/deno.sha256` those of the executables in them.
 */
export const DENO_VERSION = "2.9.6";

/** The npm package that holds Deno for each target. */
export const RUNTIME_PACKAGES: Record<Target, string> = {
  "x86_64-unknown-linux-gnu": "@deno/linux-x64-glibc",
  "aarch64-unknown-linux-gnu": "@deno/linux-arm64-glibc",
  "x86_64-apple-darwin": "@deno/darwin-x64",
  "aarch64-apple-darwin": "@deno/darwin-arm64",
  "x86_64-pc-windows-msvc": "@deno/win32-x64",
};

/** As in `gitsnap-1.2.3-linux-x64`. */
export function releaseName(target: string): string {
  const os = target.includes("darwin") ? "macos" : target.includes("windows") ? "windows" : "linux";
  return `gitsnap-${VERSION}-${os}-${target.startsWith("aarch64") ? "arm64" : "x64"}`;
}
