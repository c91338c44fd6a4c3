import { BroadcastTxError, StargateClient, type IndexedTx } from "@cosmjs/stargate";
import { connectComet, type CometClient, type HttpEndpoint } from "@cosmjs/tendermint-rpc";

import { encodeFields, Fields } from "./fields.js";
import { txHash } from "./hash.js";

/** How long the others get once one node has answered, and how long any node gets before it counts as silent. */
const stragglerMs = 500;
const answerMs = 20_000;
/** The SDK's code for a query that finds nothing. */
const notFound = 38;

/** A transaction was sent, and has no result. Only after "timeout" may it still run where it was sent. */
export class SendError extends Error {
  override readonly name = "SendError";

  constructor(
    readonly failure: "dropped" | "timeout",
    /** The transaction's own hash. */
    readonly hash: string,
    /** What was broadcast: for a sealed transaction, its carrier. */
    readonly sentHash: string,
    readonly reason: string,
  ) {
    super(`transaction ${hash} ${failure === "dropped" ? "was dropped" : "has no result yet"}: ${reason}`);
  }
}

/** What one node says. A node that still holds the transaction keeps it from counting as dropped. */
type View = { readonly result: IndexedTx } | { readonly state: "holds" | "dropped" | "silent"; readonly reason: string };

/** Several nodes of one chain. One that is down is tried again at each call. */
export class Nodes {
  readonly #connectors: readonly (() => Promise<CometClient>)[];
  readonly #connections: (Promise<CometClient> | undefined)[] = [];

  static at(endpoints: readonly (string | HttpEndpoint)[]): Nodes {
    if (endpoints.length === 0) {
      throw new Error("name at least one node");
    }
    return new Nodes(endpoints.map((endpoint) => () => connectComet(endpoint)));
  }

  static of(comet: CometClient): Nodes {
    const nodes = new Nodes([async () => comet]);
    void nodes.#node(0);
    return nodes;
  }

  private constructor(connectors: readonly (() => Promise<CometClient>)[]) {
    this.#connectors = connectors;
  }

  #node(index: number): Promise<CometClient> {
    return (this.#connections[index] ??= this.#connectors[index]!().catch((error: unknown) => {
      this.#connections[index] = undefined;
      throw error;
    }));
  }

  disconnect(): void {
    this.#connections.forEach((connection) => connection?.then((comet) => comet.disconnect(), () => {}));
  }

  async first(): Promise<CometClient> {
    return (await this.each(async (comet) => comet))[0]!;
  }

  /** Asks all at once, and gives the answers in the nodes' order. With none, it throws a refusal or else the first error. */
  async each<T>(ask: (comet: CometClient) => Promise<T>): Promise<T[]> {
    const answers: T[][] = this.#connectors.map(() => []);
    const calls = answers.map(async (answer, i) => answer.push(await ask(await this.#node(i))));
    await Promise.any(calls).catch(({ errors }: AggregateError) => {
      throw errors.find((error) => error instanceof BroadcastTxError) ?? errors[0];
    });
    await within(stragglerMs, Promise.allSettled(calls)).catch(() => {});
    return answers.flat();
  }

  /** Broadcasts to all, and waits for the result of the hash that will run. */
  async send(body: Uint8Array, hash: string, { timeoutMs, pollIntervalMs }: { timeoutMs: number; pollIntervalMs: number }): Promise<IndexedTx> {
    await this.each((comet) => broadcast(comet, body));
    const views = this.#connectors.map(() => ({ state: "holds", reason: "no node has answered" }));
    let waiting = true;
    const watch = async (i: number): Promise<IndexedTx | undefined> => {
      let gaveUp = false;
      while (waiting) {
        await new Promise((resolve) => setTimeout(resolve, pollIntervalMs));
        const asked = this.#node(i).then((comet) => look(comet, body, hash));
        const view = await within(answerMs, asked).catch((error): View => ({ state: "silent", reason: String(error) }));
        if ("result" in view) {
          return view.result;
        }
        // A node can lose sight of a transaction for a moment, as a block commits. So it must say so twice.
        views[i] = gaveUp ? view : { ...view, state: "holds" };
        gaveUp = view.state !== "holds";
        const dropped = views.find(({ state }) => state === "dropped");
        if (dropped !== undefined && views.every(({ state }) => state !== "holds")) {
          throw new SendError("dropped", hash, txHash(body), dropped.reason);
        }
      }
      return undefined;
    };
    try {
      const late = () => new SendError("timeout", hash, txHash(body), views.map(({ reason }) => reason).join("; "));
      return (await within(timeoutMs, Promise.race(views.map((_, i) => watch(i))), late))!;
    } finally {
      waiting = false;
    }
  }
}

/** Returns false if the node had it already, as it may by gossip from a faster one. */
function broadcast(comet: CometClient, body: Uint8Array): Promise<boolean> {
  return StargateClient.create(comet)
    .broadcastTxSync(body)
    .then(
      () => true,
      (error: unknown) => (/tx already (seen|exists in cache)/.test(String(error)) ? false : Promise.reject(error)),
    );
}

async function look(comet: CometClient, body: Uint8Array, hash: string): Promise<View> {
  const { code, log, value } = await comet.abciQuery({ path: "/fairchain.fairorder.v1.Explain/Tx", data: encodeFields([1, txHash(body)]) });
  if (code === notFound) {
    // The node missed it or lost it. If it has expired meanwhile, the refusal says so.
    return broadcast(comet, body).then(
      (taken) => ({ state: taken ? "holds" : "silent", reason: "it was sent again" }),
      (error: unknown) => (error instanceof BroadcastTxError ? { state: "dropped", reason: error.log ?? "" } : Promise.reject(error)),
    );
  }
  const answer = new Fields(value);
  const [status, reason] = [answer.string(3), code ? (log ?? "") : answer.string(4)];
  const result = status === "run" ? await StargateClient.create(comet).getTx(hash) : null;
  return result === null ? { state: status === "dropped" ? "dropped" : "holds", reason } : { result };
}

async function within<T>(ms: number, work: Promise<T>, late = () => new Error(`no answer in ${ms} ms`)): Promise<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    return await Promise.race([work, new Promise<never>((_, reject) => (timer = setTimeout(() => reject(late()), ms)))]);
  } finally {
    clearTimeout(timer);
  }
}
