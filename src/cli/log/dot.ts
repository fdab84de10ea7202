/** History as a Graphviz graph: a box for each commit, an arrow to each parent, a label for each ref. */
import { printable } from "../../base/text.ts";
import type { Oid } from "../../format/hash.ts";
import { subjectOf } from "../../format/object/message.ts";
import { displayRefName } from "../../format/refs/name.ts";
import type { Decoration, LogEntry } from "../../ops/shared/log/types.ts";
import type { Output } from "../output.ts";
import { fitToColumn } from "./columns.ts";

const SUBJECT_WIDTH = 48;

const LABEL_LOOKS: Readonly<Record<Decoration["kind"], string>> = {
  head: 'fillcolor="#b6e3ff"',
  branch: 'fillcolor="#aceebb"',
  remote: 'fillcolor="#ffcecb"',
  tag: 'fillcolor="#fae17d", shape=note',
  stash: 'fillcolor="#ecd8ff"',
  other: 'fillcolor="#ecd8ff"',
  grafted: 'fillcolor="#ffffff"',
  replaced: 'fillcolor="#ffffff"',
};

export async function writeDot(
  entries: AsyncIterable<LogEntry>,
  out: Output,
  shorten: (oid: Oid) => string,
): Promise<void> {
  // Nothing is written until the revisions have proved good, so that no half graph is left.
  let opening = `digraph history {
  node [shape=box, style="rounded,filled", fillcolor="#f6f8fa", fontname="Helvetica", fontsize=11];
  edge [color="#57606a", arrowsize=0.7];\n`;
  const [drawn, pointedTo] = [new Set<Oid>(), new Set<Oid>()];
  for await (const { oid, message, edges = [], refs = [] } of entries) {
    drawn.add(oid);
    for (const parent of edges) pointedTo.add(parent);
    out.write(opening);
    opening = "";
    const subject = fitToColumn(subjectOf(message), {
      width: SUBJECT_WIDTH,
      align: "<",
      cut: "trunc",
    });
    out.line(`  "${oid}" [label="${shorten(oid)}\\n${escaped(subject.trimEnd())}"];`);
    // The weight keeps the line of first parents straight.
    edges.forEach((parent, i) => out.line(`  "${oid}" -> "${parent}"${i ? "" : " [weight=4]"};`));
    // Labels form a chain, so that none has a line across another.
    const link = (i: number) => i < 0 ? `"${oid}"` : `"${oid} ${i}"`;
    refs.forEach((ref, i) => out.write(labelText(link(i), ref, link(i - 1))));
    await out.drain();
  }
  for (const oid of pointedTo.difference(drawn)) {
    out.line(`  "${oid}" [style="rounded,dashed", label="${shorten(oid)}"];`);
  }
  out.line(`${opening}}`);
}

function labelText(node: string, { kind, name, current }: Decoration, next: string): string {
  const text = escaped(`${current ? "HEAD -> " : ""}${displayRefName(name)}`);
  return `  ${node} [label="${text}", style=filled, height=0.3, ${LABEL_LOOKS[kind]}];
  { rank=same; ${node} -> ${next} [style=dotted, arrowhead=none]; }\n`;
}

/** In a label Graphviz reads backslash escapes and HTML entities, and takes only valid UTF-8. */
function escaped(text: string): string {
  return printable(text).toWellFormed().replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
}
