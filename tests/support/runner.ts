/** As much of GitHub's runner as action.yml and the recipes of docs/ci.md need. */
import { assert, assertEquals } from "@std/assert";
import { join } from "@std/path";
import { parse } from "@std/yaml";
import { type Dir, PROJECT } from "./sandbox.ts";
import type { GitServer } from "./server.ts";

export const ACTION = parse(Deno.readTextFileSync(join(PROJECT, "action.yml")));
export const JOB_TOKEN = "job-token-1234";

/**
 * One job of the server's `repo.git`. `contexts` are for `${{ }}`, and `env` overrides variables.
 * Programs in the sandbox's `bin` come first on its PATH.
 */
export class Job {
  workspace: Dir;
  temp: Dir;
  contexts;

  constructor(box: Dir, server: GitServer, { env = {}, github = {}, ...contexts } = {}) {
    const home = box.dir(`job-${crypto.randomUUID().slice(0, 8)}`);
    // The space finds a path that is not quoted.
    this.temp = home.dir("runner temp");
    const bin = box.join("bin");
    const own = { server_url: server.origin, repository: "repo.git", token: JOB_TOKEN, event: {} };
    this.contexts = { ...contexts, github: { ...own, ...github } };
    home.write({ event: JSON.stringify(this.contexts.github.event) });
    this.workspace = home.dir("workspace").withEnv({
      ...Object.fromEntries(
        Object.keys(box.env).filter((name) => /_(NAME|EMAIL)$/.test(name)).map((name) => [name]),
      ),
      PATH: `${bin}:${installDeno(box)}:${box.env.PATH}`,
      RUNNER_TEMP: this.temp.path,
      GITHUB_ACTIONS: "true",
      GITHUB_SERVER_URL: server.origin,
      GITHUB_REPOSITORY: own.repository,
      GITHUB_HEAD_REF: github.head_ref ?? "",
      GITHUB_EVENT_PATH: home.join("event"),
      ...env,
    });
  }

  /** What actions/checkout leaves: one commit, detached for a pull request, and the job's login. */
  async checkout() {
    const { server_url, repository, head_ref } = this.contexts.github;
    const login = btoa(`x-access-token:${JOB_TOKEN}`);
    await this.workspace.sh(`
      git clone -q --depth 1 -c 'http.${server_url}/.extraheader=AUTHORIZATION: basic ${login}' \
        ${server_url}/${repository} .
      ${head_ref ? "git checkout -q --detach" : ""}`);
  }

  /** Runs action.yml. The result also has its `outputs` and its `summary`. */
  async action(given) {
    assertEquals(Object.keys(given).filter((name) => !(name in ACTION.inputs)), []);
    const inputs = Object.fromEntries(
      Object.entries(ACTION.inputs).map(([name, input]) => [name, given[name] ?? input.default]),
    );
    const files = ["OUTPUT", "STEP_SUMMARY", "PATH", "ENV"].map((name) => `GITHUB_${name}`);
    const dir = this.workspace.dir("../files");
    dir.write(Object.fromEntries(files.map((name) => [name, ""])));
    const [step, ...others] = ACTION.runs.steps;
    assertEquals(others, []);
    const result = await this.#run(step, { ...this.contexts, inputs }, {
      ...Object.fromEntries(files.map((name) => [name, dir.join(name)])),
      GITHUB_ACTION_PATH: PROJECT,
    });
    assertEquals(dir.read("GITHUB_PATH") + dir.read("GITHUB_ENV"), "");
    const pairs = dir.read("GITHUB_OUTPUT").split("\n").map((line) => line.split(/=(.*)/s));
    const steps = { [step.id]: { outputs: Object.fromEntries(pairs) } };
    const outputs = Object.fromEntries(
      Object.entries(ACTION.outputs).map(([name, { value }]) => [name, expand(value, { steps })]),
    );
    return { ...result, outputs, summary: dir.read("GITHUB_STEP_SUMMARY") };
  }

  /** Runs a workflow's steps, each of which must succeed. */
  async steps(steps) {
    for (const step of steps) {
      if (step.if && !evaluate(step.if, this.contexts)) continue;
      if (step.uses?.startsWith("actions/checkout@")) await this.checkout();
      else if (!step.uses?.startsWith("denoland/setup-deno@")) {
        assert(step.run || step.uses.startsWith("<owner>/gitsnap@"), step.uses);
        const { code, stdout, stderr } = step.run
          ? await this.#run(step, this.contexts)
          : await this.action(expandAll(step.with, this.contexts));
        assertEquals(code, 0, stdout + stderr);
      }
    }
  }

  #run({ run, env }, contexts, extra = {}) {
    return this.workspace.withEnv({ ...extra, ...expandAll(env, contexts) })
      .exec(["bash", "-eo", "pipefail", "-c", expand(run, contexts)]);
  }
}

/** This Deno, under the version that the action asks for, so that it never downloads one. */
function installDeno(box) {
  const start = Deno.readTextFileSync(join(PROJECT, "scripts/action/start.sh"));
  const [, version] = /^DENO_VERSION=(.*)/m.exec(start);
  const script = `#!/bin/sh
    if [ "$1" = --version ]; then echo 'deno ${version} (test)'; else exec '${Deno.execPath()}' "$@"; fi`;
  const tools = box.dir("tools");
  if (!tools.exists("deno")) Deno.writeTextFileSync(tools.join("deno"), script, { mode: 0o755 });
  return tools.path;
}

function expandAll(values = {}, contexts) {
  return Object.fromEntries(Object.entries(values).map(([k, v]) => [k, expand(v, contexts)]));
}

function expand(text, contexts) {
  return `${text}`.replace(/\$\{\{ (.*?) \}\}/g, (_, inner) => evaluate(inner, contexts) ?? "");
}

/** A property's path, alone or compared with a string. */
function evaluate(expression, contexts) {
  const [, path, operator, literal] = /^([\w.-]+)(?: ([=!])= '(.*)')?$/.exec(expression);
  const value = path.split(".").reduce((object, name) => object?.[name], contexts);
  return operator ? (value === literal) === (operator === "=") : value;
}
