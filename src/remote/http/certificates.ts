/** Whom to trust over HTTPS, beyond the authorities that Deno brings. */
import { join, resolve } from "@std/path";
import { GitsnapError, unsupported } from "../../base/error.ts";
import type { Config } from "../../store/config/config.ts";
import type { Context } from "../../system/context.ts";
import { listDirectory, readUserText } from "../../system/files.ts";
import { isGranted } from "../../system/permissions.ts";
import { IS_LINUX } from "../../system/platform.ts";

export interface Certificates {
  caCerts: string[];
  /** The client's own certificate and key. */
  cert?: string;
  key?: string;
}

const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/cert.pem",
];

const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** `http` is the config for the server's URL. */
export function configuredCertificates(context: Context, http: Config): Certificates {
  const { env } = context;
  if (http.string("http.pinnedPubkey")) throw unsupported("http.pinnedPubkey");
  // The runtime chooses the ciphers, and speaks TLS 1.2 and later.
  if (env.GIT_SSL_CIPHER_LIST ?? http.string("http.sslCipherList")) {
    throw unsupported("http.sslCipherList (or GIT_SSL_CIPHER_LIST)");
  }
  if ((env.GIT_SSL_VERSION ?? http.string("http.sslVersion")) === "tlsv1.3") {
    throw unsupported("http.sslVersion=tlsv1.3 (or GIT_SSL_VERSION)");
  }
  const read = (variable: string, key?: string) => {
    const path = env[variable] || (key && http.path(key));
    return path ? readPem(resolve(context.cwd, path), env[variable] ? variable : key!) : undefined;
  };
  const directory = env.GIT_SSL_CAPATH || http.path("http.sslCAPath");
  const bundles = [
    read("GIT_SSL_CAINFO", "http.sslCAInfo"),
    read("CI_SERVER_TLS_CA_FILE"),
    ...directory ? readDirectory(resolve(context.cwd, directory)) : [],
  ];
  const cert = read("GIT_SSL_CERT", "http.sslCert");
  const key = cert && (read("GIT_SSL_KEY", "http.sslKey") ?? cert);
  return { caCerts: certificatesIn(bundles), cert, key };
}

/** The system's authorities, as far as Deno's permissions let us read them. They are slow to load. */
export function systemCertificates({ env }: Context): string[] {
  const files = [env.SSL_CERT_FILE, ...SYSTEM_BUNDLES]
    .map((path) => path && isGranted({ name: "read", path }) ? readUserText(path) : undefined);
  const keychain = !IS_LINUX && isGranted({ name: "sys" })
    ? process.getBuiltinModule("node:tls").getCACertificates("system")
    : [];
  return certificatesIn([...files, ...keychain]);
}

function certificatesIn(texts: readonly (string | undefined)[]): string[] {
  return [...new Set(texts.flatMap((text) => text?.match(PEM_CERTIFICATE) ?? []))];
}

function readDirectory(path: string): (string | undefined)[] {
  return listDirectory(path).filter(({ name }) => /\.(pem|crt|\d+)$/.test(name))
    .map(({ name }) => readUserText(join(path, name)));
}

function readPem(path: string, setting: string): string {
  const text = readUserText(path);
  if (text?.includes("-----BEGIN ")) return text;
  const problem = text === undefined ? "does not exist" : "is not in PEM format";
  throw new GitsnapError("bad_config", `'${path}', which ${setting} names, ${problem}`, {
    hint: "It should be a text file with a '-----BEGIN …-----' line.",
    data: { path },
  });
}
