import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";

/** Opens every domain tag of the module. */
export const tagPrefix = "fairchain/v1/";

/** Eight big-endian bytes. */
export function uint64(value: bigint | number): Uint8Array {
  const wide = BigInt(value);
  if (BigInt.asUintN(64, wide) !== wide) {
    throw new RangeError(`${value} is not an unsigned 64-bit number`);
  }
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setBigUint64(0, wide);
  return bytes;
}

/** The input of a tagged hash: the tag and the parts, each after its length. */
export function frame(tag: string, ...parts: Uint8Array[]): Uint8Array {
  return concatBytes(...[utf8ToBytes(tagPrefix + tag), ...parts].flatMap((part) => [uint64(part.length), part]));
}

/** A transaction's hash as CometBFT writes it. */
export function txHash(tx: Uint8Array): string {
  return bytesToHex(sha256(tx)).toUpperCase();
}
