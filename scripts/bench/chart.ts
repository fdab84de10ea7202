/** Draws the main job by size as an SVG: a panel for each size, a bar for each tool. */
import type { Timing } from "./compare.ts";

/** The work that the chart shows, with each panel's title. */
export const PANELS: Readonly<Record<string, string>> = {
  "snapshot-small": "40 files",
  "snapshot-kernel": "560 files",
  "snapshot-arch": "16,800 files",
};

/** The label of each bar, by the name of its contender. */
const BARS: Readonly<Record<string, string>> = {
  "gitsnap, snap --init": "gitsnap",
  "git": "git",
  "libgit2": "libgit2",
  "isomorphic-git": "isomorphic-git",
};

const [LABELS, PANEL, LONGEST, TOP, ROW] = [112, 196, 132, 58, 24];

export function drawChart(timings: ReadonlyMap<string, readonly Timing[]>): string {
  const labels = Object.values(BARS);
  const [width, height] = [LABELS + PANEL * timings.size, TOP + ROW * labels.length + 8];
  const parts = [
    `<rect width="${width}" height="${height}" rx="6" fill="#fff"/>`,
    text(12, 22, "A directory becomes a commit on a server (shorter is faster)", "bold"),
    ...labels.map((label, row) => text(12, TOP + row * ROW + 13, label)),
    ...[...timings].flatMap(([work, rows], i) => panel(LABELS + i * PANEL, PANELS[work], rows)),
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
    `font-family="sans-serif" font-size="13" fill="#1f2328">\n${parts.join("\n")}\n</svg>\n`;
}

/** Each panel has its own scale, on which the slowest tool fills the width. */
function panel(left: number, title: string, timings: readonly Timing[]): string[] {
  const times = Object.keys(BARS).map((name) => timings.find((it) => it.name === name)?.seconds);
  const slowest = Math.max(...times.map((seconds) => seconds ?? 0));
  const bars = times.flatMap((seconds, row) => {
    if (seconds === undefined) return [];
    const [y, length] = [TOP + row * ROW, Math.ceil(seconds / slowest * LONGEST)];
    const color = row === 0 ? "#0969da" : "#afb8c1";
    return [
      `<rect x="${left}" y="${y}" width="${length}" height="17" fill="${color}"/>`,
      text(left + length + 5, y + 13, `${seconds.toPrecision(2)} s`),
    ];
  });
  return [text(left, TOP - 10, title), ...bars];
}

function text(x: number, y: number, content: string, weight = "normal"): string {
  return `<text x="${x}" y="${y}" font-weight="${weight}">${content}</text>`;
}
