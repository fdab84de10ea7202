/** A long-running filter that changes letter case. A file's name says how it is to go wrong. */
const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];

function take(count) {
  const bytes = new Uint8Array(count);
  for (let filled = 0; filled < count;) {
    filled += Deno.stdin.readSync(bytes.subarray(filled)) ?? Deno.exit(0);
  }
  return decoder.decode(bytes);
}

function receive() {
  const packets = [];
  for (let size; (size = parseInt(take(4), 16));) packets.push(take(size - 4));
  return packets;
}

function send(...packets) {
  const framed = packets.map((text) => (text.length + 4).toString(16).padStart(4, "0") + text);
  let bytes = encoder.encode(`${framed.join("")}0000`);
  while (bytes.length > 0) bytes = bytes.subarray(Deno.stdout.writeSync(bytes));
}

console.error("started");
receive();
send("git-filter-server\n", "version=2\n");
receive();
send("capability=clean\n", "capability=smudge\n");
while (true) {
  const request = receive().join("");
  const content = receive();
  if (request.includes("crash")) Deno.exit(1);
  const refusal = /error|abort/.exec(request);
  if (refusal) {
    send(`status=${refusal[0]}\n`);
    continue;
  }
  send("status=success\n");
  send(...content.map((it) => request.includes("=clean") ? it.toUpperCase() : it.toLowerCase()));
  send(...request.includes("late") ? ["status=error\n"] : []);
}
