/** The trees and histories that the benchmark works on. Git makes every repository. */
import { resolve } from "@std/path";
import { stat } from "../../src/system/files.ts";
import { ScriptError } from "../lib/project.ts";
import type { Lab } from "./lab.ts";

const LINUX_ARCHIVE = "/usr/src/linux-source-6.1.tar.xz";

const PARTS = { arch: "arch", kernel: "kernel", sched: "kernel/sched" };

export type LinuxTree = "linux" | keyof typeof PARTS;

/** A copy of Linux at `linux`, or of one of its `PARTS` under that name. */
export async function linuxTree(lab: Lab, name: LinuxTree): Promise<void> {
  await lab.once("linux", async () => {
    if (!lab.linuxTree && !stat(LINUX_ARCHIVE)) {
      throw new ScriptError("install Debian's linux-source-6.1, or name a Linux tree with --linux");
    }
    await lab.sh(
      lab.linuxTree
        ? `cp -a '${resolve(lab.linuxTree)}' linux; rm -rf linux/.git`
        : `mkdir linux; tar -xf ${LINUX_ARCHIVE} -C linux --strip-components=1`,
    );
    // Debian ends the file with a rule that ignores everything.
    await lab.sh(String.raw`sed -i '/^\/\*$/d' linux/.gitignore`);
  });
  if (name !== "linux") await lab.once(name, () => lab.sh(`cp -a linux/${PARTS[name]} ${name}`));
}

/** The tree `name` as one commit at `served/<name>.git`, with a packed git directory `<name>.git`. */
export function snapshot(lab: Lab, name: string): Promise<void> {
  return lab.once(`served/${name}.git`, () =>
    lab.sh(`
      rm -rf ${name}/.git ${name}.git; cd ${name}
      git init -q; git add -A; git commit -qm Snapshot; git repack -adq
      git clone -q --bare . ../served/${name}.git; mv .git ../${name}.git`));
}

/** 100 MB that does not compress, as images and archives: 200 files of 500 KB. */
export function randomTree(lab: Lab, name: string): Promise<void> {
  const split = `head -c 100000000 /dev/urandom | split -b 500000 - ${name}/`;
  return lab.once(name, () => lab.sh(`mkdir ${name}; ${split}`));
}

/** A tree of `count` text files. */
export function syntheticTree(
  lab: Lab,
  name: string,
  count: number,
  linesPerFile = 80,
): Promise<void> {
  return lab.once(name, async () => {
    const random = seededRandom();
    for (let i = 0; i < count; i++) {
      const directory = lab.path(name, `${Math.floor(i / 1000)}/${Math.floor(i / 20) % 50}`);
      if (i % 20 === 0) await Deno.mkdir(directory, { recursive: true });
      Deno.writeTextFileSync(`${directory}/${i}.txt`, lines(linesPerFile, random).join(""));
    }
  });
}

/**
 * A history at `served/<name>.git` in which each commit edits a few lines of one of 200 files.
 * That is four objects a commit, nearly all of them deltas.
 */
export function syntheticHistory(
  lab: Lab,
  name: string,
  { commits, tags = 0, linesPerFile = 400 }: {
    commits: number;
    tags?: number;
    linesPerFile?: number;
  },
): Promise<void> {
  return lab.once(`served/${name}.git`, async () => {
    const random = seededRandom();
    const files = Array.from({ length: 200 }, () => lines(linesPerFile, random));
    const data = (text: string) => `data ${text.length}\n${text}\n`;

    function* script(): Generator<string> {
      for (let i = 1; i <= commits; i++) {
        const file = random(files.length);
        files[file].splice(random(linesPerFile), 2, ...lines(2, random));
        yield `commit refs/heads/main\nmark :${i}\n` +
          `committer Bench <bench@example.com> ${1600000000 + i * 600} +0000\n` +
          data(`Change ${i}\n\n${lines(4, random).join("")}`) +
          `M 100644 inline part${file % 10}/file${file}.txt\n${data(files[file].join(""))}`;
      }
      for (let i = 0; i < tags; i++) yield `reset refs/tags/v${i}\nfrom :${i % commits + 1}\n`;
    }

    const stream = ReadableStream.from(script()).pipeThrough(new TextEncoderStream());
    await Deno.writeFile(lab.path("import"), stream);
    await lab.sh(`
      git init -q --bare served/${name}.git; git -C served/${name}.git fast-import --quiet < import
      rm import; cd served/${name}.git; git repack -adfq --no-write-bitmap-index; git pack-refs --all`);
  });
}

/** Gives whole numbers below its argument. */
type Random = (bound: number) => number;

function seededRandom(): Random {
  let state = 1;
  return (bound) => (state = state * 48271 % 0x7fffffff) % bound;
}

function lines(count: number, random: Random): string[] {
  const word = () => (random(2000) * 7919).toString(36);
  return Array.from(
    { length: count },
    () => `${Array.from({ length: 2 + random(8) }, word).join(" ")}\n`,
  );
}
