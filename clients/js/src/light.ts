import { calculateFee, type GasPrice } from "@cosmjs/stargate";
import { ed25519 } from "@noble/curves/ed25519.js";
import { bytesToNumberBE, equalBytes, numberToVarBytesBE } from "@noble/curves/utils.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";

import { gasLimitOf } from "./carrier.js";
import type { DepositKey } from "./deposit.js";
import { encodeFields, Fields } from "./fields.js";
import { txHash, uint64 } from "./hash.js";
import type { ThresholdKey } from "./queries.js";
import { ciphertextBytes, sealUnder } from "./seal.js";

/** How far ahead of the block that takes it a light carrier may expire. */
export const carrierLifeBlocks = 100;

const prefix = utf8ToBytes("\x00flc\x01");
const openGas = 100_000;
const queuedByteGas = 20;
const timeoutMarginBlocks = 10;
/** The chain asks for 30 after the block that takes the carrier. */
const leastTimeoutSeconds = 45;

/** What a light carrier is made of, beside its transaction. */
export interface LightTerms {
  readonly chainId: string;
  readonly key: Pick<ThresholdKey, "id" | "sealingKey">;
  readonly deposit: DepositKey;
  /** In the deposit's denomination. */
  readonly gasPrice: GasPrice | string;
  /** The last height that can take it: from 2 to 100 past the nodes' last block. It is brought forward to ten before the transaction's timeout height. */
  readonly expiryHeight: number;
}

/** What everyone sees of a light carrier. */
export interface LightCarrier {
  readonly hash: string;
  readonly depositId: bigint;
  readonly gasLimit: number;
  /** In the deposit's denomination. */
  readonly fee: bigint;
  readonly expiryHeight: number;
  readonly ciphertext: Uint8Array;
  readonly signature: Uint8Array;
}

/**
 * Returns the bytes to broadcast, and asks no node.
 *
 * @param random As for `seal`.
 */
export function lightCarrier(terms: LightTerms, signedTx: Uint8Array, random?: Uint8Array): Uint8Array {
  const { chainId, key, deposit } = terms;
  if (deposit.spendingKey.length !== 32 || !(terms.expiryHeight > 0)) {
    throw new Error("a light carrier needs its deposit's secret key of 32 bytes, and an expiry height");
  }
  // The ciphertext is bound to the fee, which depends on the ciphertext's length.
  const gasLimit = gasLimitOf(signedTx);
  const expiryHeight = expiryFor(signedTx, terms.expiryHeight);
  const gas = openGas + queuedByteGas * ciphertextBytes(signedTx.length) + gasLimit;
  const amount = BigInt(calculateFee(gas, terms.gasPrice).amount[0]?.amount ?? 0);
  const fee = amount === 0n ? new Uint8Array() : numberToVarBytesBE(amount);
  const numbers = [deposit.id, gasLimit, expiryHeight].map(uint64);
  const binding = concatBytes(utf8ToBytes("fairorder/light-carrier/v1"), ...numbers, Uint8Array.of(fee.length), fee);
  const ciphertext = sealUnder(2, { chainId, keyId: key.id, sealingKey: key.sealingKey, signer: binding }, signedTx, random);
  const signature = ed25519.sign(concatBytes(binding, sha256(ciphertext), utf8ToBytes(chainId)), deposit.spendingKey);
  return concatBytes(prefix, encodeFields([1, deposit.id], [2, gasLimit], [3, fee], [4, expiryHeight], [5, ciphertext], [6, signature]));
}

/** Keeps the chain from opening a transaction only to drop it, public, for its timeout. */
function expiryFor(signedTx: Uint8Array, expiryHeight: number): number {
  const body = new Fields(signedTx).message(1);
  const [height, seconds] = [body.number(3), Number(BigInt.asIntN(64, body.message(5).uint64(1)))];
  if (seconds > 0 && seconds < Date.now() / 1000 + leastTimeoutSeconds) {
    throw new Error(`a light carrier's transaction must time out at least ${leastTimeoutSeconds} s from now, or never: sign it again`);
  }
  if (height > 0 && height <= timeoutMarginBlocks) {
    throw new Error(`the timeout height ${height} is too near for a light carrier: sign again with a later one, or none`);
  }
  return height > 0 ? Math.min(expiryHeight, height - timeoutMarginBlocks) : expiryHeight;
}

/** Reads an item of an envelope as a light carrier, and checks nothing. Any other item gives undefined. */
export function decodeLightCarrier(item: Uint8Array): LightCarrier | undefined {
  if (!equalBytes(item.subarray(0, prefix.length), prefix)) {
    return undefined;
  }
  const fields = new Fields(item.subarray(prefix.length));
  return {
    hash: txHash(item),
    depositId: fields.uint64(1),
    gasLimit: fields.number(2),
    fee: bytesToNumberBE(fields.bytes(3)),
    expiryHeight: fields.number(4),
    ciphertext: fields.bytes(5),
    signature: fields.bytes(6),
  };
}
