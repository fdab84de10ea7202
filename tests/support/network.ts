/** What lies between a client and a test server: certificates, a proxy, a faulty wire. */
import { decodeText, encodeText } from "../../src/base/text.ts";
import type { Dir } from "./sandbox.ts";

/** A private authority, and `tls` for a `GitServer` on 127.0.0.1 that it has signed. */
export async function makeAuthority(box: Dir) {
  const dir = box.dir("authority");
  const request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
  await dir.sh(`
    ${request} -subj /CN=Authority -keyout ca.key -out ca.pem
    ${request} -subj /CN=server -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key \
      -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE
  `);
  return {
    file: dir.join("ca.pem"),
    tls: { cert: dir.read("cert.pem"), key: dir.read("key.pem") },
  };
}

/** Listens on loopback and gives each connection to `serve`. Hold it with `await using`. */
export function listen(serve) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const open = new Set();
  const accepting = (async () => {
    const serving = [];
    for await (const client of listener) {
      open.add(client);
      serving.push(serve(client).catch(() => {}).finally(() => hangUp(client)));
    }
    await Promise.all(serving);
  })();
  return {
    origin: `http://127.0.0.1:${listener.addr.port}`,
    async [Symbol.asyncDispose]() {
      listener.close();
      open.forEach(hangUp);
      await accepting;
    },
  };
}

/** An HTTP proxy that leads only to `server`. `heads` has the first request of each connection. */
export function startProxy(server, { login = undefined } = {}) {
  const heads = [];
  const proxy = listen(async (client) => {
    const first = await readSome(client);
    const head = decodeText(first);
    heads.push(head);
    if (login && !head.includes(`Basic ${btoa(login)}`)) {
      return await client.write(encodeText("HTTP/1.1 407 Who?\r\ncontent-length: 0\r\n\r\n"));
    }
    const isTunnel = head.startsWith("CONNECT ");
    if (isTunnel) await client.write(encodeText("HTTP/1.1 200 OK\r\n\r\n"));
    await relay(client, server, isTunnel ? undefined : first);
  });
  return Object.assign(proxy, { heads });
}

/** A way to `server` that is cut when `cuts(text, sender)` says so of the bytes about to pass. */
export function startFaultyWire(server, cuts) {
  return listen((client) => relay(client, server, undefined, cuts));
}

async function relay(client, server, first, cuts = () => false) {
  const upstream = await Deno.connect({
    hostname: "127.0.0.1",
    port: +new URL(server.origin).port,
  });
  const copy = async (from, to, sender, bytes) => {
    for (bytes ??= await readSome(from); bytes; bytes = await readSome(from)) {
      if (cuts(decodeText(bytes), sender)) return;
      for (let done = 0; done < bytes.length;) done += await to.write(bytes.subarray(done));
    }
  };
  const copies = [copy(client, upstream, "client", first), copy(upstream, client, "server")];
  await Promise.race(copies).catch(() => {});
  [client, upstream].forEach(hangUp);
  await Promise.allSettled(copies);
}

async function readSome(connection) {
  const buffer = new Uint8Array(1 << 16);
  const count = await connection.read(buffer);
  return count === null ? undefined : buffer.subarray(0, count);
}

function hangUp(connection) {
  try {
    connection.close();
  } catch {
    // Closed already.
  }
}
