/** For the commands that can create a branch. Each adds its own help. */
export const TRACK_FLAG = {
  short: "t",
  value: "mode",
  implied: "direct",
  choices: ["direct", "inherit"],
} as const;

/** `undefined` leaves it to config. */
export function trackChoice(
  { flags, order }: { flags: { track?: "direct" | "inherit" }; order: readonly string[] },
): boolean | "inherit" | undefined {
  if (!order.includes("track")) return undefined;
  return flags.track === "inherit" ? "inherit" : flags.track === "direct";
}
