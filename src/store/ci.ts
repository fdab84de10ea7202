/** Recognises a CI job by its environment: who commits there, and where its token may go. */
import type { Context } from "../system/context.ts";

export interface CiJob {
  /** The author and committer when no identity is configured. */
  bot: { name: string; email: string };
  /** The URL of the server that runs the job. */
  server: string | undefined;
  /** The user name that this server expects beside the token. */
  username: string;
  token: string | undefined;
}

export function ciJob({ env }: Context): CiJob | undefined {
  if (env.GITHUB_ACTIONS === "true") {
    return {
      bot: {
        name: "github-actions[bot]",
        email: "41898282+github-actions[bot]@users.noreply.github.com",
      },
      server: env.GITHUB_SERVER_URL,
      username: "x-access-token",
      token: env.GITHUB_TOKEN,
    };
  }
  if (env.GITLAB_CI === "true") {
    return {
      bot: { name: "GitLab CI", email: `gitlab-ci@noreply.${env.CI_SERVER_HOST || "gitlab.com"}` },
      server: env.CI_SERVER_URL,
      username: "gitlab-ci-token",
      token: env.CI_JOB_TOKEN,
    };
  }
  return undefined;
}

/** The job's own login, only if `url` has the scheme, host and port of the job's own server. */
export function ciLogin(
  context: Context,
  url: string | URL,
): { username: string; password: string } | undefined {
  const job = ciJob(context);
  const server = URL.parse(job?.server ?? "");
  if (!job?.token || !server || !/^https?:$/.test(server.protocol)) return undefined;
  const isOwnServer = URL.parse(url)?.origin === server.origin;
  return isOwnServer ? { username: job.username, password: job.token } : undefined;
}
