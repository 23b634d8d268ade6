// One session on the server. Field numbers are those of spark/connect/base.proto.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { fail } from "../../plan/errors.js";
import { throwIfAborted } from "../engine/control.js";
import { BorrowedSettings, setting } from "./borrowed-settings.js";
import { type Channel, openChannel } from "./channel.js";
import { CallError } from "./errors.js";
import type { Settings } from "./settings.js";
import type { Message, Received } from "./wire.js";

/**
 * Where each request names the client, and the server's own id of the session. With that id, a server that has
 * restarted refuses the request. Without it, it would answer from a new session that lacks our settings.
 */
const HEADER_FIELDS = {
  AnalyzePlan: [3, 17],
  ExecutePlan: [4, 8],
  ReattachExecute: [4, 6],
  ReleaseExecute: [4, 7],
  Interrupt: [3, 7],
  Config: [4, 8],
  AddArtifacts: [6, 7],
  ReleaseSession: [3],
} as const;

type Method = keyof typeof HEADER_FIELDS;

/** How long to wait for the server to let go of something, when the user is no longer waiting for a result. */
const RELEASE_MILLIS = 5000;

const BY_OPERATION_ID = 3;

export class Session {
  version = "";
  private readonly id: string;
  /** Set if the session is another client's. */
  private readonly borrowed: BorrowedSettings | undefined;
  /** The ids of the executions that have not ended. */
  private readonly running = new Set<string>();
  private serverSideId: string | undefined;
  private readonly closing = new AbortController();
  private closed: Promise<void> | undefined;

  private constructor(
    readonly channel: Channel,
    private readonly settings: Settings,
  ) {
    const { sessionId, config, timeout } = settings;
    this.id = sessionId ?? randomUUID();
    const configure = (operation: Message): Promise<Received> =>
      this.closing.signal.aborted
        ? channel.call("Config", [this.request("Config", { 3: operation })], {
            timeout: Math.min(timeout, RELEASE_MILLIS),
          })
        : this.call("Config", [{ 3: operation }]);
    this.borrowed = sessionId ? new BorrowedSettings(config, configure) : undefined;
  }

  /** Retries only if the server asks for that, so that a wrong address fails at once. */
  static async open(settings: Settings): Promise<Session> {
    const { timeout, config, address } = settings;
    const session = new Session(await openChannel(settings), settings);
    const began = Date.now();
    const first = (method: Method, fields: Message): Promise<Received> =>
      session.channel.call(method, [session.request(method, fields)], { timeout }).catch(async (error) => {
        if ((error as CallError).retryMillis === undefined) throw error;
        await session.recover(error, began, undefined);
        return first(method, fields);
      });
    try {
      const answer = await first("AnalyzePlan", { 10: {} });
      session.version = answer.message(8).text(1);
      session.serverSideId = answer.text(15) || undefined;
      if (!(Number.parseInt(session.version, 10) >= 4)) {
        fail("UNSUPPORTED", `The server at ${address} is Spark ${session.version}. Mullion needs Spark 4 or later.`);
      }
      if (!session.borrowed) await first("Config", { 3: setting(config) });
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  request(method: Method, fields: Message): Message {
    const [clientType, observedId] = HEADER_FIELDS[method];
    const observed = observedId ? { [observedId]: this.serverSideId } : {};
    return { 1: this.id, 2: { 1: this.settings.userId }, [clientType]: "mullion", ...observed, ...fields };
  }

  /** Aborts with the user's signal, and when the session closes. */
  linked(signal: AbortSignal | undefined): AbortSignal {
    return AbortSignal.any([this.closing.signal, ...(signal ? [signal] : [])]);
  }

  checkOpen(signal?: AbortSignal): void {
    if (this.closing.signal.aborted)
      fail("ENGINE_UNAVAILABLE", "This Spark engine is closed. Make another with sparkEngine().");
    throwIfAborted(signal);
  }

  /** Throws `error`, unless it is a break in the connection that began less than the timeout ago. Then it waits. */
  async recover(error: unknown, brokenSince: number, signal: AbortSignal | undefined): Promise<void> {
    this.checkOpen(signal);
    const elapsed = Date.now() - brokenSince;
    if (!(error instanceof CallError && error.isBreak) || elapsed > this.settings.timeout) throw error;
    const millis = Math.max(Math.min(50 + elapsed / 2, 1000), error.retryMillis ?? 0);
    await sleep(millis, undefined, { signal: this.linked(signal) }).catch(() => {});
    this.checkOpen(signal);
  }

  /** A call that is safe to repeat, as it is after a break. */
  async call(method: Method, requests: readonly Message[], signal?: AbortSignal): Promise<Received> {
    this.checkOpen(signal);
    let brokenSince: number | undefined;
    for (;;) {
      try {
        const whole = requests.map((fields) => this.request(method, fields));
        return await this.channel.call(method, whole, { signal: this.linked(signal) });
      } catch (error) {
        brokenSince ??= Date.now();
        await this.recover(error, brokenSince, signal);
      }
    }
  }

  /** Runs `work` under our settings. */
  async configured<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      await this.borrowed?.borrow();
      return await work();
    } finally {
      await this.borrowed?.giveBack();
    }
  }

  /** Makes ready for an execution. It needs an `end()`, even if this fails. */
  async begin(operation: string): Promise<void> {
    this.running.add(operation);
    await this.borrowed?.borrow();
  }

  /** Stops an execution if it is not complete, and frees its result. */
  async end(operation: string, isComplete: boolean): Promise<void> {
    if (this.closed || !this.running.delete(operation)) return;
    if (!isComplete) await this.release("Interrupt", { 4: BY_OPERATION_ID, 6: operation });
    await this.release("ReleaseExecute", { 3: operation, 5: {} });
    await this.borrowed?.giveBack();
  }

  /** Frees something on the server. If that fails, the server's own timeouts free it later. */
  async release(method: Method, fields: Message): Promise<void> {
    const send = async () => this.channel.call(method, [this.request(method, fields)], { timeout: RELEASE_MILLIS });
    await send().catch(() => {});
  }

  /** Another client's session stays open, so only what we started in it is ended. */
  private async leave(): Promise<void> {
    if (!this.borrowed) return this.release("ReleaseSession", {});
    await Promise.all([...this.running].map((operation) => this.end(operation, false)));
    await this.borrowed.giveBack(true);
  }

  close(): Promise<void> {
    this.closing.abort();
    this.closed ??= (this.version ? this.leave() : Promise.resolve()).then(this.channel.close);
    return this.closed;
  }
}
