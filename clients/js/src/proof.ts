import { equalBytes } from "@noble/curves/utils.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { BinaryReader } from "cosmjs-types/binary";
import { CommitmentProof, type ExistenceProof, type InnerOp } from "cosmjs-types/cosmos/ics23/v1/proofs";

import { withLength } from "./fields.js";

// This checks ICS 23 proofs of presence, for the SDK's two trees alone. It takes
// no hash function or layout from a proof: each step must have the exact shape of
// a real node, so that no bytes can be read in two ways.

const hashBytes = 32;

/** Returns the value that an app hash commits to under a store's key, or throws. */
export function provenValue(appHash: Uint8Array, store: string, key: Uint8Array, ops: readonly { readonly data: Uint8Array }[]): Uint8Array {
  const [inStore, inApp] = ops.map(({ data }) => CommitmentProof.decode(data).exist);
  if (inStore === undefined || inApp === undefined) {
    throw new Error("the node gave no proof that the key is in the state");
  }
  const storeRoot = root(inStore, key, inStore.value, isIavlLeaf, isIavlStep);
  if (!equalBytes(root(inApp, utf8ToBytes(store), storeRoot, isAppLeaf, isAppStep), appHash)) {
    throw new Error("the node's proof does not lead to the trusted app hash");
  }
  return inStore.value;
}

function root(proof: ExistenceProof, key: Uint8Array, value: Uint8Array, isLeaf: (prefix: Uint8Array) => boolean, isStep: (step: InnerOp) => boolean): Uint8Array {
  if (proof.leaf === undefined || !isLeaf(proof.leaf.prefix) || !proof.path.every(isStep)) {
    throw new Error("the node's proof is malformed");
  }
  const leaf = sha256(concatBytes(proof.leaf.prefix, withLength(key), withLength(sha256(value))));
  return proof.path.reduce((child, { prefix, suffix }) => sha256(concatBytes(prefix, child, suffix)), leaf);
}

/** An IAVL node starts with its height, size and version, as varints. Only a leaf's height is 0. */
function afterIavlHeader(prefix: Uint8Array): Uint8Array | undefined {
  const reader = new BinaryReader(prefix);
  for (let i = 0; i < 3; i++) {
    reader.uint64();
  }
  return reader.pos <= prefix.length ? prefix.subarray(reader.pos) : undefined;
}

function isIavlLeaf(prefix: Uint8Array): boolean {
  return prefix[0] === 0 && afterIavlHeader(prefix)?.length === 0;
}

/** Two hashes follow the header, each after its length. The child's is one of them. */
function isIavlStep({ prefix, suffix }: InnerOp): boolean {
  const rest = prefix[0] === 0 ? undefined : afterIavlHeader(prefix);
  if (rest === undefined) {
    return false;
  }
  const both = concatBytes(rest, new Uint8Array(hashBytes), suffix);
  return (rest.length === 1 || suffix.length === 0) && both.length === 2 * (1 + hashBytes) && both[0] === hashBytes && both[1 + hashBytes] === hashBytes;
}

function isAppLeaf(prefix: Uint8Array): boolean {
  return prefix.length === 1 && prefix[0] === 0;
}

function isAppStep({ prefix, suffix }: InnerOp): boolean {
  return prefix[0] === 1 && (prefix.length === 1 || suffix.length === 0) && prefix.length + suffix.length === 1 + hashBytes;
}
