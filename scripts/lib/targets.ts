import { VERSION } from "../../src/base/version.ts";

export const TARGETS = [
  "x86_64-unknown-linux-gnu",
  "aarch64-unknown-linux-gnu",
  "x86_64-apple-darwin",
  "aarch64-apple-darwin",
  "x86_64-pc-windows-msvc",
] as const;

/** As in `gitsnap-1.2.3-linux-x64`. */
export function releaseName(target: string): string {
  const os = target.includes("darwin") ? "macos" : target.includes("windows") ? "windows" : "linux";
  return `gitsnap-${VERSION}-${os}-${target.startsWith("aarch64") ? "arm64" : "x64"}`;
}
