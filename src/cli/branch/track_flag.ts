/** `--track`, for the commands that can create a branch. Each adds its own help. */
export const TRACK_FLAG = {
  short: "t",
  value: "mode",
  implied: "direct",
  choices: ["direct", "inherit"],
  negated: false,
} as const;

/** The `track` option that the flag asks for; `undefined` leaves it to config. */
export function trackChoice(
  { track }: { track?: "direct" | "inherit" | false },
): boolean | "inherit" | undefined {
  return track === "direct" || track;
}
