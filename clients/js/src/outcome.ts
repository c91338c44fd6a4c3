import type { IndexedTx, StargateClient } from "@cosmjs/stargate";

const dropEvent = "fairchain.fairorder.v1.EventDropped";

/** The sealed transaction's own result, as CosmJS gives any other's. A code other than 0 is a failure. */
export interface SealedTxResult extends IndexedTx {
  readonly carrier: IndexedTx;
}

/** Only after "timeout" can the transaction still run. */
export type SealedTxFailure = "carrier-failed" | "dropped" | "timeout";

/** A carrier was sent, and the transaction in it has no result. */
export class SealedTxError extends Error {
  override readonly name = "SealedTxError";

  constructor(
    readonly failure: SealedTxFailure,
    readonly carrierHash: string,
    readonly innerHash: string,
    detail: string,
    options?: ErrorOptions,
  ) {
    super(`sealed transaction ${innerHash} in carrier ${carrierHash}: ${detail}`, options);
  }
}

export interface Wait {
  readonly carrierHash: string;
  readonly innerHash: string;
  readonly timeoutMs: number;
  readonly pollIntervalMs: number;
}

/** Waits until the sealed transaction has run, or never will. */
export async function awaitOutcome(client: StargateClient, wait: Wait): Promise<SealedTxResult> {
  const deadline = Date.now() + wait.timeoutMs;
  let cause: unknown;
  do {
    await new Promise((resolve) => setTimeout(resolve, wait.pollIntervalMs));
    try {
      const result = await look(client, wait);
      if (result !== undefined) {
        return result;
      }
    } catch (error) {
      if (error instanceof SealedTxError) {
        throw error;
      }
      cause = error; // The node may be back soon, and the carrier is on its way regardless.
    }
  } while (Date.now() < deadline);
  throw new SealedTxError("timeout", wait.carrierHash, wait.innerHash, `no result in ${wait.timeoutMs} ms; it may still run`, { cause });
}

async function look(client: StargateClient, { carrierHash, innerHash }: Wait): Promise<SealedTxResult | undefined> {
  const carrier = await client.getTx(carrierHash);
  if (carrier !== null && carrier.code !== 0) {
    throw new SealedTxError("carrier-failed", carrierHash, innerHash, `the carrier failed: ${carrier.rawLog}`);
  }
  if (carrier !== null) {
    // A result from before the carrier is that of an earlier copy.
    const inner = await client.getTx(innerHash);
    if (inner !== null && inner.height > carrier.height) {
      return { ...inner, carrier };
    }
  }
  const reason = await dropReason(client, carrier === null ? "tx_hash" : "carrier_hash", carrierHash);
  if (reason !== undefined) {
    throw new SealedTxError("dropped", carrierHash, innerHash, `dropped: ${reason}`);
  }
  return undefined;
}

/** Drops are events in an envelope's result, and the SDK writes their values as JSON. */
async function dropReason(client: StargateClient, field: string, hash: string): Promise<string | undefined> {
  const quoted = JSON.stringify(hash);
  const envelopes = await client.searchTx([{ key: `${dropEvent}.${field}`, value: quoted }]);
  const reason = envelopes
    .flatMap(({ events }) => events)
    .find(({ type, attributes }) => type === dropEvent && attributes.some(({ key, value }) => key === field && value === quoted))
    ?.attributes.find(({ key }) => key === "reason");
  return reason && String(JSON.parse(reason.value));
}
