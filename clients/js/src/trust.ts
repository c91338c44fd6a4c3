import type { CometClient } from "@cosmjs/tendermint-rpc";
import { concatBytes } from "@noble/hashes/utils.js";

import { Fields } from "./fields.js";
import { uint64 } from "./hash.js";
import { verifyHeader, type Validator } from "./header.js";
import { provenValue } from "./proof.js";
import { decodeKey, type ThresholdKey } from "./queries.js";

const store = "fairorder";
/** Where the store keeps the parameters, the keys' index and each key. These are stored formats. */
const prefixes = { params: 0x01, index: 0x40, keys: 0x41 };
const defaultMaxAgeMs = 2 * 60_000;

/** What you know of the chain from a source other than its nodes. */
export type Trust =
  | {
      readonly chainId: string;
      /** The validators as they were recently. Over two thirds of their power must have signed the node's header. */
      readonly validators: readonly Validator[];
      /** The age at which that header is refused as stale. The default is two minutes. */
      readonly maxAgeMs?: number;
    }
  | {
      readonly chainId: string;
      /** A header's height and its app hash. It must be among the last 45 or so, for a carrier's expiry follows from it. */
      readonly height: number;
      readonly appHash: Uint8Array;
    };

/** The live key, and the height of the header that proves it. */
export interface ProvenKey extends ThresholdKey {
  readonly height: number;
}

export async function proveKey(comet: CometClient, trust: Trust): Promise<ProvenKey> {
  const { height, appHash } = "validators" in trust ? await freshHeader(comet, trust) : trust;
  // A header commits to the state that the block before it left.
  const read = async (key: Uint8Array) => {
    const { code, log, proof } = await comet.abciQuery({ path: `/store/${store}/key`, data: key, height: height - 1, prove: true });
    if (code) {
      throw new Error(`the node has no proof for header ${height}: ${log}`);
    }
    return new Fields(provenValue(appHash, store, key, proof?.ops ?? []));
  };
  if ((await read(Uint8Array.of(prefixes.params))).number(3) === 0) {
    throw new Error("blind is off on this chain: send the transaction plain");
  }
  const id = (await read(Uint8Array.of(prefixes.index))).uint64(2);
  const key = id === 0n ? undefined : decodeKey(await read(concatBytes(Uint8Array.of(prefixes.keys), uint64(id))));
  if (key === undefined) {
    throw new Error(`header ${height} proves no threshold key: try again in a few blocks`);
  }
  return { ...key, height };
}

async function freshHeader(comet: CometClient, trust: Extract<Trust, { validators: unknown }>): Promise<{ height: number; appHash: Uint8Array }> {
  const signed = await comet.commit();
  verifyHeader(signed, trust.chainId, trust.validators);
  const ageMs = Date.now() - signed.header.time.getTime();
  if (ageMs > (trust.maxAgeMs ?? defaultMaxAgeMs)) {
    throw new Error(`the node's header is stale, at ${ageMs} ms old: it is behind, the chain has stopped, or this machine's clock is wrong`);
  }
  return signed.header;
}
