/** How Git hosts are reported to behave, each as a mode for `GitServer`. */
import { concatBytes } from "../../src/base/bytes.ts";
import { decodeText, encodeText } from "../../src/base/text.ts";
import { basicLogin, unauthorized } from "./server.ts";

export function packet(text) {
  return (encodeText(text).length + 4).toString(16).padStart(4, "0") + text;
}

export function plain(status, text = "", headers = {}) {
  return new Response(text, { status, headers: { "content-type": "text/plain", ...headers } });
}

/** A smart server's answer to `request`, with this body. */
export function smart({ method, service }, body) {
  const type = `application/x-${service}-${method === "GET" ? "advertisement" : "result"}`;
  const bytes = typeof body === "string" ? encodeText(body) : body;
  return new Response(bytes, { headers: { "content-type": type } });
}

/** Applies `mode` to the first `count` requests that `match`. */
export function times(count, match, mode) {
  return (request, next) => match(request) && count-- > 0 ? mode(request, next) : next();
}

export const isFetchOfPack = ({ text }) => text.includes("want ");

const refuse = (status, isBad) => (request, next) => isBad(request) ? plain(status) : next();

/** Changes the text of each packet in an advertisement; `undefined` drops the packet. */
export function editAdvertisement(edit) {
  return async (request, next) => {
    const response = await next();
    if (request.method !== "GET" || response.status !== 200) return response;
    let [rest, text] = [await response.bytes(), ""];
    while (rest.length > 0) {
      const length = parseInt(decodeText(rest.subarray(0, 4)), 16);
      const edited = length === 0 ? undefined : edit(decodeText(rest.subarray(4, length)));
      text += length === 0 ? "0000" : edited === undefined ? "" : packet(edited);
      rest = rest.subarray(length || 4);
    }
    return smart(request, text);
  };
}

export function basicOnly(username, token) {
  return ({ headers }, next) => {
    const login = basicLogin(headers);
    const isRight = login?.password === token && (username ?? login.username) === login.username;
    return isRight ? next() : unauthorized();
  };
}

export function bearerOnly(token) {
  return ({ headers }, next) =>
    headers.get("authorization") === `Bearer ${token}` ? next() : unauthorized();
}

/** Repeated headers arrive joined by a comma. */
export const oneAuthorization = refuse(400, (r) => r.headers.get("authorization")?.includes(","));

export const gitAgentOnly = refuse(403, (r) => !r.headers.get("user-agent").startsWith("git/"));

export async function serviceLineInV2(request, next) {
  const response = await next();
  if (request.method !== "GET" || response.status !== 200) return response;
  const body = await response.bytes();
  const isV2 = decodeText(body.subarray(4, 13)) === "version 2";
  const line = isV2 ? `${packet(`# service=${request.service}\n`)}0000` : "";
  return smart(request, concatBytes([encodeText(line), body]));
}

export function noV2({ headers }, next) {
  headers.delete("git-protocol");
  return next();
}

export const needsMultiAck = refuse(400, (r) => isFetchOfPack(r) && !r.text.includes("multi_ack"));

/** Without `ofs-delta`, git names every delta's base by its id, even within the pack. */
export const refDeltasOnly = editAdvertisement((text) => text.replace(" ofs-delta", ""));

export const noDotGit = refuse(404, ({ url }) => url.pathname.includes(".git/"));

export function signInPage({ headers }, next) {
  if (headers.has("authorization")) return next();
  return plain(203, "<html>Sign in</html>", { "content-type": "text/html" });
}

export function signInRedirect({ headers, url }, next) {
  if (url.pathname === "/signin") return plain(200, "<html>", { "content-type": "text/html" });
  return headers.has("authorization") ? next() : plain(302, "", { location: "/signin" });
}

/** The repository `from` now has the URL `to`, and only a GET is told so. */
export function moved(from, to) {
  return ({ method, url }, next) => {
    if (!url.pathname.startsWith(`/${from}/`)) return next();
    const location = to + url.pathname.slice(from.length + 1) + url.search;
    return method === "GET" ? plain(301, "", { location }) : plain(404);
  };
}

/** Answers 408 to a body that paused for longer than this. */
export function impatient(milliseconds) {
  return refuse(408, ({ longestPause }) => longestPause > milliseconds);
}

export const exactContentType = refuse(
  400,
  ({ method, headers, service }) =>
    method === "POST" && headers.get("content-type") !== `application/x-${service}-request`,
);

export const fetchNeedsLength = refuse(
  411,
  ({ method, isPush, headers }) => method === "POST" && !isPush && !headers.has("content-length"),
);

export const noHeadSymref = editAdvertisement((text) => text.replace(/ symref=\S+/, ""));

/** Advertises only these capabilities for a push, and aborts one that uses any other. */
export function strictPushCapabilities(...offered) {
  const advertise = editAdvertisement((text) => text.replace(/\0.*/, `\0${offered.join(" ")}`));
  return (request, next) => {
    if (request.service !== "git-receive-pack") return next();
    const used = /\0(.*?)(\n|0000|$)/.exec(request.text)?.[1].trim().split(" ") ?? [];
    return used.every((name) => offered.includes(name)) ? advertise(request, next) : plain(400);
  };
}

export const spaceBeforeCapabilities = editAdvertisement((text) => text.replace("\0", "\0 "));

export function noFilter(request, next) {
  if (/[0-9a-f]{4}filter /.test(request.text)) return plain(400);
  return editAdvertisement((text) => text.replace(/ filter\b/, ""))(request, next);
}

export const tooManyRequests = (headers = {}) => () => plain(429, "Slow down", headers);

export const overloadAsErr = (request) => smart(request, packet("ERR server is overloaded\n"));

export function overloadOnBand3(request) {
  const start = request.isPush ? "" : packet("packfile\n");
  return smart(request, start + packet("\x03too many concurrent requests, try again later\n"));
}

export function pushLimit(bytes) {
  return ({ isPush, bytesIn }, next) =>
    isPush && bytesIn > bytes ? plain(413, "pack exceeds maximum allowed size") : next();
}

/** Lets `rival` move the branch just before a push arrives, and words the refusal its own way. */
export function lostRace(rival, wording) {
  return async (request) => {
    await rival();
    const ref = / (refs\/[^\0]+)\0/.exec(request.text)[1];
    const report = `${packet("unpack ok\n")}${packet(`ng ${ref} ${wording}\n`)}0000`;
    return smart(request, `${packet(`\x01${report}`)}0000`);
  };
}

/** Does the work, and sends only the first half of the answer. */
export async function cutShort(request, next) {
  const body = await (await next()).bytes();
  return smart(request, body.subarray(0, body.length >> 1));
}
