import { bls12_381 } from "@noble/curves/bls12-381.js";
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { sha256 } from "@noble/hashes/sha2.js";

import { frame, uint64 } from "./hash.js";

const drandTag = "BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_NUL_";

/** One round of the beacon. The round is the height that sealed the batch. */
export interface BeaconRound {
  readonly round: bigint;
  readonly signature: Uint8Array;
  readonly publicKey: Uint8Array;
}

/** Returns a round's randomness, or throws if its signature is wrong. It also accepts drand's quicknet. */
export function verifyBeacon({ round, signature, publicKey }: BeaconRound): Uint8Array {
  // The randomness is a hash of these bytes, so a second encoding would be a second outcome.
  if (signature.length !== 48 || publicKey.length !== 96) {
    throw new Error("a beacon has a signature of 48 bytes and a key of 96");
  }
  const bls = bls12_381.shortSignatures;
  if (!bls.verify(signature, bls.hash(sha256(uint64(round)), drandTag), publicKey)) {
    throw new Error(`the beacon signature is not this key's for round ${round}`);
  }
  return sha256(signature);
}

/**
 * The numbers below n in the order that a round's randomness gives them: place i
 * holds the batch's entry at that index. The chain then puts each sender's
 * transactions into that sender's places by sequence.
 */
export function permutation(randomness: Uint8Array, n: number): number[] {
  let counter = 0;
  const below = (bound: bigint): number => {
    for (;;) {
      const draw = bytesToNumberBE(sha256(frame("shuffle", randomness, uint64(counter++))).subarray(0, 8));
      if (draw - (draw % bound) <= 2n ** 64n - bound) {
        return Number(draw % bound);
      }
    }
  };
  const order = Array.from({ length: n }, (_, i) => i);
  for (let i = n - 1; i > 0; i--) {
    const j = below(BigInt(i + 1));
    [order[i], order[j]] = [order[j]!, order[i]!];
  }
  return order;
}
