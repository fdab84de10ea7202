/**
 * Takes a push into a repository on this machine, by the rules of `git receive-pack`.
 * `shallow_update.ts` finds the refs that would make it shallow, `objects.ts` copies and checks the
 * objects, and `ref_rules.ts` checks each ref, with `update_instead.ts` for a checked-out branch.
 *
 * @module
 */
import { GitsnapError, unsupported } from "../../../base/error.ts";
import { parseBoolean } from "../../../format/config/parse.ts";
import type { Settings } from "../../../store/config/config.ts";
import { type HookOptions, runHook } from "../../../store/hooks/hooks.ts";
import { Quarantine } from "../../../store/objects/quarantine.ts";
import { autoConsolidate } from "../../../store/pack/consolidate.ts";
import { hiddenRefTest } from "../../../store/refs/hidden.ts";
import { updateEachRef, updateRefs } from "../../../store/refs/transaction.ts";
import { Repository } from "../../../store/repository.ts";
import { editShallow } from "../../../store/shallow.ts";
import { openLocalRemote } from "../../local.ts";
import type { Advertisement } from "../../protocol/advertisement.ts";
import type { LocalUrl } from "../../url.ts";
import type { PushRequest, Receiver, RefCommand } from "../types.ts";
import { checkIncomingObjects, copyObjects } from "./objects.ts";
import { RefRules } from "./ref_rules.ts";
import { newShallowCommits } from "./shallow_update.ts";

export function openLocalReceiver(settings: Settings, url: LocalUrl): Receiver {
  using found = openLocalRemote(settings, url);
  const asRemote = found.context.with({
    onNotice: ({ text }) => settings.context.notice("remote", text),
  });
  const target = Repository.at(asRemote.cwd, asRemote)!;
  for (const key of ["receive.procReceiveRefs", "receive.updateServerInfo"]) {
    const value = target.config.entriesOf(key).at(-1)?.value;
    if (value !== undefined && parseBoolean(value) !== false) {
      throw unsupported(`a push to a local repository that sets ${key}`);
    }
  }
  return {
    advertisement: advertise(target),
    receive: (request) => new ReceivePack(target, request).run(),
    reopen: () => Promise.resolve(openLocalReceiver(settings, url)),
    [Symbol.asyncDispose]: () => Promise.resolve(target.close()),
  };
}

function advertise({ config, refs, hash }: Repository): Advertisement {
  const isHidden = hiddenRefTest(config, "receive");
  const capabilities = new Map<string, string[]>([["delete-refs", []]]);
  if (config.boolean("receive.advertiseAtomic") ?? true) capabilities.set("atomic", []);
  if (config.boolean("receive.advertisePushOptions")) capabilities.set("push-options", []);
  const visible = refs.list().filter(({ name }) => !isHidden(name));
  return { version: 0, hash, capabilities, refs: visible, haves: [], shallow: [] };
}

/** One push. Each step takes the commands that no earlier step has refused. */
class ReceivePack {
  readonly #target: Repository;
  readonly #request: PushRequest;
  readonly #refusals = new Map<string, string>();

  constructor(target: Repository, request: PushRequest) {
    this.#target = target;
    this.#request = request;
  }

  async run(): Promise<Map<string, string>> {
    const target = this.#target;
    const isHidden = hiddenRefTest(target.config, "receive");
    await this.#refuse(({ name }) => isHidden(name) && "deny updating a hidden ref");
    const newShallow = await newShallowCommits(target, this.#request);
    const allowsShallowUpdate = target.config.boolean("receive.shallowUpdate");
    await this.#refuse(({ name }) =>
      !allowsShallowUpdate && newShallow.has(name) && "shallow update not allowed"
    );
    if (this.#pending.length > 0) await this.#receiveObjects();

    const rules = new RefRules(target);
    await this.#refuse((command) => rules.checkUpdate(command));
    const needed = this.#pending.flatMap(({ name }) => newShallow.get(name) ?? []);
    if (needed.length > 0) editShallow(target, (oids) => needed.forEach((oid) => oids.add(oid)));
    await this.#refuse((command) => rules.updateWorktree(command));
    await this.#updateRefs();
    await this.#runPostReceive();
    return this.#refusals;
  }

  get #pending(): RefCommand[] {
    return this.#request.commands.filter(({ name }) => !this.#refusals.has(name));
  }

  async #refuse(
    reasonFor: (command: RefCommand) => Promise<string | undefined> | string | false | undefined,
  ): Promise<void> {
    const { atomic } = this.#request;
    for (const command of this.#pending) {
      const reason = await reasonFor(command);
      if (reason) this.#refusals.set(command.name, reason);
      if (reason && atomic) return this.#refuseAll("atomic push failure");
    }
  }

  #refuseAll(reason: string): void {
    for (const { name } of this.#pending) this.#refusals.set(name, reason);
  }

  async #receiveObjects(): Promise<void> {
    const target = this.#target;
    const isStored = target.objects.storedTest();
    const items = this.#request.items.filter(({ oid }) => !isStored(oid));
    using quarantine = new Quarantine(target);
    await copyObjects(target.context, this.#request.objects, quarantine.objects, items);
    const refusal = await checkIncomingObjects(target, quarantine.objects, items.map((i) => i.oid));
    if (refusal) {
      target.context.notice("remote", `error: ${refusal}`);
      this.#refuseAll("unpacker error");
    } else if (
      await runHook(target, "pre-receive", this.#hookOptions(this.#pending, quarantine.env)) !== 0
    ) {
      this.#refuseAll("pre-receive hook declined");
    } else quarantine.release();
  }

  async #updateRefs(): Promise<void> {
    const target = this.#target;
    const updates = this.#pending.map(({ name, from = null, to = null }) => (
      { name, to, expected: from, reason: "push" }
    ));
    const tell = ({ message }: Error) => target.context.notice("remote", `error: ${message}`);
    if (!this.#request.atomic) {
      for (const [name, error] of await updateEachRef(target, updates)) {
        tell(error);
        this.#refusals.set(name, "failed to update ref");
      }
      return;
    }
    await updateRefs(target, updates).catch((error) => {
      if (!(error instanceof GitsnapError)) throw error;
      tell(error);
      this.#refuseAll("atomic transaction failed");
    });
  }

  async #runPostReceive(): Promise<void> {
    const target = this.#target;
    // To delete a ref that never was succeeds, and changes nothing.
    const done = this.#pending.filter(({ from, to }) => from ?? to);
    if (done.length === 0) return;
    await runHook(target, "post-receive", this.#hookOptions(done, {}));
    const args = done.map(({ name }) => name);
    await runHook(target, "post-update", { args, isReceiving: true });
    if (target.config.boolean("receive.autoGc") ?? true) await autoConsolidate(target);
  }

  #hookOptions(commands: RefCommand[], variables: Record<string, string>): HookOptions {
    const { zeroOid } = this.#target.hash;
    const { pushOptions = [] } = this.#request;
    const env: Record<string, string> = { ...variables };
    env.GIT_PUSH_OPTION_COUNT = `${pushOptions.length}`;
    pushOptions.forEach((option, i) => env[`GIT_PUSH_OPTION_${i}`] = option);
    const lines = commands.map(({ name, from = zeroOid, to = zeroOid }) =>
      `${from} ${to} ${name}\n`
    );
    return { input: lines.join(""), env, isReceiving: true };
  }
}
