/** How a branch stands to its upstream, as in `ahead 1, behind 2`. Without counts, that is gone. */
export function trackingText({ ahead, behind }: { ahead?: number; behind?: number }): string {
  if (ahead === undefined) return "gone";
  return [ahead && `ahead ${ahead}`, behind && `behind ${behind}`].filter(Boolean).join(", ");
}
