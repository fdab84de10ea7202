import type { Config } from "../config/config.ts";

/** Tells which refs `transfer.hideRefs` and `<side>.hideRefs` keep from other repositories. */
export function hiddenRefTest(
  config: Config,
  side: "uploadpack" | "receive",
): (name: string) => boolean {
  const rules = config.entries
    .filter(({ key }) => key === "transfer.hiderefs" || key === `${side}.hiderefs`)
    .map(({ value }) => /^(!?)\^?(.*?)\/*$/s.exec(value ?? "")!);
  return (name) =>
    rules.findLast(([, , prefix]) => `${name}/`.startsWith(`${prefix}/`))?.[1] === "";
}
