/** Well-formed inputs for the fuzzer to damage. Git writes them, the same every time. */
import { concatBytes } from "../../src/base/bytes.ts";
import { encodeText } from "../../src/base/text.ts";
import { DeltaBase } from "../../src/format/pack/delta_encoder.ts";
import { Sandbox } from "../support/sandbox.ts";

const SCRIPT = String.raw`
  mkdir -p d/e ../out; seq 300 > d/e/numbers; echo é > é; ln -s é link; echo 1 > tool; chmod +x tool
  git add .; git commit -qm one; git branch side
  seq 310 > d/e/numbers; echo 2 > tool; git commit -qam two
  git checkout -q side; echo 3 > tool; git commit -qam three; git checkout -q main
  git merge -q side > /dev/null || git -c i18n.commitEncoding=latin1 commit -qam $'merge\n\nA: b'
  git tag -am release v1
  for type in commit tree tag; do git cat-file $type v1 > ../out/$type; done
  git pack-objects -q --threads=1 --all --stdout < /dev/null > ../out/ref-pack
  git pack-objects -q --threads=1 --all --stdout --delta-base-offset < /dev/null > ../out/pack
  git index-pack --index-version=2,400 --stdin ../out/x.pack < ../out/pack
  mv ../out/x.idx ../out/pack-index
  git pack-refs --all; cp .git/packed-refs ../out; cp .git/logs/HEAD ../out/reflog
  git upload-pack --advertise-refs . > ../out/v0
  GIT_PROTOCOL=version=2 git upload-pack --advertise-refs . > ../out/v2
  # Entries that come from trees hold no stat data, which would differ from run to run.
  git read-tree main; cp .git/index ../out/index2
  git read-tree --empty; git read-tree -i -m main~2 main~ side
  git update-index --cacheinfo 100644,$(git rev-parse main:tool),tool
  git update-index --skip-worktree link; cp .git/index ../out/index3
  git update-index --index-version 4; cp .git/index ../out/index4
`;

const WRITTEN = {
  config:
    '\ufeff# c\r\n[core]\n\tbare\n\tsize = 0x1fk ; c\n[remote "a \\"b"] url = "x;y" \\\n z\\t\n',
  ignore: "# c\n*.o\n!/d/**/[a-z][!0-9]?\n**/x/\n\\#[[:alpha:]]\\ \r\nd/**\n",
  attributes: '[attr]m text -diff\n*.c m eol=crlf !x\n"a\\tb\\303\\251" binary\r\nd/** -text\n',
  gitmodules: '[submodule "a/b"]\n\tpath = a\n\turl = ../a.git\n\tupdate = merge\n\tshallow\n' +
    '[submodule "c"]\r\npath = "c d"\nurl = https://u@h/c\nfetchRecurseSubmodules = on-demand\n',
  sideBand: "0009\x01data0022\x02Counting objects:  50% (1/2)\r0009\x02end\n0000",
};

export async function makeSamples() {
  using box = new Sandbox();
  await box.repo(SCRIPT);
  const samples = {};
  for (const { name } of Deno.readDirSync(box.join("out"))) {
    samples[name] = Deno.readFileSync(box.join("out", name));
  }
  for (const [name, text] of Object.entries(WRITTEN)) samples[name] = encodeText(text);
  samples.base = Deno.readFileSync(box.join("repo/d/e/numbers"));
  const target = concatBytes([samples.base.subarray(500), samples.tag, samples.base]);
  samples.delta = new DeltaBase(samples.base).encode(target, target.length);
  return samples;
}
