/**
 * What differs by platform, run by that platform's own Deno on the bundle in GITSNAP_TEST_BUNDLE:
 * under emulation by `deno task platforms`, or natively by `deno task test` with this file's name.
 */
import { deepEqual, doesNotMatch, equal, match, throws } from "node:assert/strict";
import { onEndingSignal } from "../../src/system/signals.ts";
import { holdOpen, Home } from "./support.ts";

const isWindows = Deno.build.os === "windows";
const onWindows = (name, fn) => Deno.test({ name, fn, ignore: !isWindows });
const leftOut = ({ stderr }) => [...stderr.matchAll(/left out '(.*?)':/g)].map(([, path]) => path);

/** The layout of Git for Windows. Its programs are copies of cmd.exe, which ends with its input. */
function installGit(home, top) {
  const program = Deno.readFileSync(`${home.env.SystemRoot}/system32/cmd.exe`);
  home.write({
    [`${top}/etc/gitconfig`]: "[core]\nautocrlf = true\n",
    [`${top}/cmd/git.exe`]: "",
    [`${top}/mingw64/bin/git.exe`]: "",
    [`${top}/mingw64/bin/git-credential-manager.exe`]: program,
    [`${top}/usr/bin/sh.exe`]: program,
  });
}

onWindows("the system config is found, however the variables are spelled", async () => {
  using home = new Home();
  installGit(home, "Programs/Git");
  await home.gitsnap("init work");
  const { env } = home;
  for (
    const [name, directory] of [
      ["PROGRAMFILES", "Programs"],
      ["ProgramFiles", "Programs"],
      ["LocalAppData", "."],
      ["Path", "Programs/Git/cmd"],
      ["PATH", "Programs/Git/mingw64/bin"],
    ]
  ) {
    home.env = { ...env, [name]: home.join(directory) };
    home.write({ "work/a.txt": `${name}\r\n` });
    await home.gitsnap("-C work add -A");
    equal((await home.gitsnap("-C work cat-file -p :a.txt")).stdout, `${name}\n`);
  }
});

onWindows("hooks run with git's own sh; without one, post-commit only warns", async () => {
  using home = new Home();
  await home.gitsnap("init");
  home.write({ ".git/hooks/post-commit": "#!/bin/sh\n" });
  const commit = "commit --allow-empty -m message";
  match((await home.gitsnap(commit)).stderr, /cannot run 'sh'\n.*Install Git for Windows/);
  home.write({ ".git/hooks/pre-commit": "#!/bin/sh\n" });
  match((await home.tryGitsnap(commit)).stderr, /(fatal|error): cannot run 'sh'/);
  installGit(home, "Git");
  home.env.Path = home.join("Git/cmd");
  doesNotMatch((await home.gitsnap(commit)).stderr, /cannot run/);
});

onWindows("a credential helper is found in git's installation", async () => {
  using home = new Home();
  const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
  await using server = Deno.serve(
    options,
    () => new Response("", { status: 401, headers: { "www-authenticate": "Basic" } }),
  );
  const line = `-c credential.helper=manager ls-remote http://127.0.0.1:${server.addr.port}/a`;
  match((await home.tryGitsnap(line)).stderr, /'manager' was not found/);
  installGit(home, "Git");
  home.env.Path = home.join("Git/cmd");
  doesNotMatch((await home.tryGitsnap(line)).stderr, /was not found|cannot run/);
});

Deno.test("a file that cannot exist is named, left out, and kept in the next commit", async () => {
  using home = new Home();
  const odd = ['a"b', "a*b", "a?b", "aux.c", "b.txt.", "c\\d"];
  const files = Object.fromEntries([...odd, "b.txt"].map((name) => [name, name]));
  await home.serve({ main: files, plain: { "b.txt": "b.txt" } });
  const cloned = await home.gitsnap("clone server.git work");
  deepEqual(leftOut(cloned), isWindows ? odd : []);
  doesNotMatch(cloned.stderr, /trust/);
  deepEqual(home.list("work"), [".git", "b.txt", ...isWindows ? [] : odd].sort());
  equal((await home.gitsnap("-C work status --porcelain")).stdout, "");

  home.write({ "work/b.txt": "changed" });
  await home.gitsnap("-C work checkout *.txt");
  equal(home.read("work/b.txt"), "b.txt");
  await home.gitsnap("-C work switch plain");
  deepEqual(home.list("work"), [".git", "b.txt"]);
  await home.gitsnap("-C work switch main");
  home.write({ "work/new": "new" });
  await home.gitsnap("-C work add -A");
  await home.gitsnap("-C work commit -m new");
  equal((await home.gitsnap("-C work diff --name-status HEAD~ HEAD")).stdout, "A\tnew\n");
});

Deno.test({
  name: "of two names that differ in case, the second waits until the first is gone",
  ignore: Deno.build.os === "linux",
}, async () => {
  using home = new Home();
  await home.serve({
    main: { README: "upper", readme: "lower", z: "z" },
    changed: { README: "upper", readme: "other", z: "z" },
    upper: { README: "upper" },
    lower: { readme: "lower" },
  });
  deepEqual(leftOut(await home.gitsnap("clone server.git work")), ["readme"]);
  for (const branch of ["changed", "upper", "main", "lower"]) {
    await home.gitsnap(`-C work switch ${branch}`);
    equal(home.read("work/readme"), branch === "lower" ? "lower" : "upper");
    await home.gitsnap("-C work add -A");
    equal((await home.gitsnap("-C work status --porcelain")).stdout, "");
  }
});

Deno.test("get and checkout --into name what cannot exist, and write the rest", async () => {
  using home = new Home();
  const names = ["README", "a?b", "aux.c", "readme", "z"];
  await home.serve({ main: Object.fromEntries(names.map((name) => [name, name])) });
  const impossible = { windows: ["a?b", "aux.c", "readme"], darwin: ["readme"] }[Deno.build.os];
  const lines = { got: "get server.git -o got", into: "-C server.git checkout --into ../into" };
  for (const [directory, line] of Object.entries(lines)) {
    const result = await home.gitsnap(`${line} --json`);
    deepEqual([leftOut(result), JSON.parse(result.stdout).leftOut], [impossible ?? [], impossible]);
    doesNotMatch(result.stderr, /trust/);
    deepEqual(home.list(directory), names.filter((name) => !impossible?.includes(name)));
    equal(home.read(`${directory}/README`), "README");
  }
  await home.gitsnap("get server.git aux.c -o renamed.c");
  equal(home.read("renamed.c"), "aux.c");
  if (isWindows) match((await home.tryGitsnap("get server.git aux.c -o got")).stderr, /not allow/);
});

Deno.test({
  name: "on Linux, core.ignoreCase refuses two names that differ in case, and calls it no attack",
  ignore: Deno.build.os !== "linux",
}, async () => {
  using home = new Home();
  await home.serve({ main: { README: "upper", readme: "lower" } });
  const line = "-C server.git -c core.ignoreCase=true checkout --into ../out";
  match((await home.tryGitsnap(line)).stderr, /clashes with 'readme'.*\nhint: Have one of the two/);
  deepEqual(home.list("."), [".gitconfig", "server.git"]);
});

onWindows("a clone whose default branch cannot be a file has a detached HEAD", async () => {
  using home = new Home();
  for (const [i, name] of ["aux", 'a"b'].entries()) {
    await home.serve({ [name]: { file: name } });
    home.write({ "server.git/HEAD": `ref: refs/heads/${name}\n` });
    match((await home.gitsnap(`clone server.git ${i}`)).stderr, /left out the branch.*detached/);
    equal(home.read(`${i}/file`), name);
    for (const line of ["fetch", "switch -c mine origin/HEAD", "commit --allow-empty -m m"]) {
      await home.gitsnap(`-C ${i} ${line}`);
    }
    await home.gitsnap(`clone --bare server.git ${i}.git`);
    equal((await home.gitsnap(`-C ${i}.git cat-file -p HEAD:file`)).stdout, name);
    await home.gitsnap(`clone --ref-format=reftable server.git ${i}-table`);
    equal((await home.gitsnap(`-C ${i}-table branch --show-current`)).stdout, `${name}\n`);
  }
});

onWindows("a fetch names the branches that cannot be written, and gets the others", async () => {
  using home = new Home();
  await home.serve({ main: {} });
  await home.gitsnap("clone server.git work");
  await home.serve({ Twin: {}, 'a"b': {}, aux: {}, good: {}, main: {}, twin: {} });
  const { code, stderr } = await home.tryGitsnap("-C work fetch");
  equal(code, 1, stderr);
  for (const name of ['a"b', "aux"]) match(stderr, RegExp(`origin/${name}': Windows does not`));
  match(stderr, /! .*origin\/twin/);
  deepEqual(home.list("work/.git/refs/remotes/origin"), ["HEAD", "Twin", "good"]);
  await home.gitsnap("clone server.git again");
  match((await home.gitsnap("-C again branch -r")).stdout, /origin\/a"b\n.*origin\/aux\n/);
});

onWindows("a rename and a removal wait for a program that holds the file", async () => {
  using home = new Home();
  await home.gitsnap("init");
  home.write({ a: "a", b: "b" });
  await home.gitsnap("add a b");
  for (const [name, line] of [["a", "mv a c"], ["b", "rm -f b"]]) {
    await holdOpen(home.join(name), 1500);
    throws(() => Deno.removeSync(home.join(name)));
    await home.gitsnap(line);
  }
  deepEqual(home.list("."), [".git", ".gitconfig", "c"]);
});

Deno.test("publishing a checkout keeps its symlinks", async () => {
  using home = new Home();
  await home.serve({ main: { a: "a", link: { target: "a" } } });
  await home.gitsnap("clone server.git work");
  home.write({ "work/a": "changed" });
  await home.gitsnap("publish work server.git --branch main");
  equal((await home.gitsnap("-C server.git diff --name-status main~ main")).stdout, "M\ta\n");
});

Deno.test("Deno accepts the signals that end a process here", () => {
  const { addSignalListener } = Deno;
  const accepted = [];
  Deno.addSignalListener = (signal, listener) => {
    addSignalListener(signal, listener);
    Deno.removeSignalListener(signal, listener);
    accepted.push(signal);
  };
  try {
    onEndingSignal(() => {});
  } finally {
    Deno.addSignalListener = addSignalListener;
  }
  deepEqual(accepted, ["SIGINT", "SIGTERM", "SIGHUP", ...isWindows ? ["SIGBREAK", "SIGQUIT"] : []]);
});
