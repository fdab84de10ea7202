/**
 * Preloaded into gitsnap, this makes it signal itself just before its n-th change to the disk, as
 * `TRIPWIRE=SIGKILL:n` says. A crash at a chosen step can be repeated; one at a chosen time cannot.
 * Without a trip, the number of steps goes to the file `TRIPWIRE_COUNT`. Workers are not counted.
 */
const [signal, at] = Deno.env.get("TRIPWIRE")!.split(":");
const { writeTextFileSync } = Deno;
let steps = 0;

function watch(owner, name, isChange = (..._) => true) {
  const original = owner[name];
  owner[name] = function (...args) {
    if (isChange(...args) && ++steps === Number(at)) Deno.kill(Deno.pid, signal);
    return original.apply(this, args);
  };
}

if (!("WorkerGlobalScope" in globalThis)) {
  for (const name of ["mkdirSync", "removeSync", "renameSync", "symlinkSync"]) watch(Deno, name);
  watch(Deno.FsFile.prototype, "writeSync");
  watch(Deno, "openSync", (_, options) => options?.write || options?.append);
  // Taken apart, since a crash can come between emptying a file and filling it.
  Deno.writeFileSync = (path, bytes, { append = false } = {}) => {
    using file = Deno.openSync(path, { write: true, create: true, append, truncate: !append });
    for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
  };
  const countFile = Deno.env.get("TRIPWIRE_COUNT");
  if (countFile) addEventListener("unload", () => writeTextFileSync(countFile, `${steps}`));
}
