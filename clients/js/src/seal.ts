import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { bls12_381 } from "@noble/curves/bls12-381.js";
import { bytesToNumberBE, numberToBytesBE } from "@noble/curves/utils.js";
import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256, sha512 } from "@noble/hashes/sha2.js";
import { concatBytes, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";

import { frame, tagPrefix, uint64 } from "./hash.js";

const { G1, G2 } = bls12_381;
const { Fr } = bls12_381.fields;
const overheadBytes = 313;

/** All that a ciphertext is bound to. A chain refuses the ciphertext if any of it differs. */
export interface SealTarget {
  readonly chainId: string;
  readonly keyId: bigint;
  readonly sealingKey: Uint8Array;
  /** The address, as bytes, of the account that will sign the carrier. */
  readonly signer: Uint8Array;
}

/**
 * Encrypts a plaintext so that it opens only once a batch that holds it is
 * final. The scheme is unaudited; docs/threshold.md gives each step.
 *
 * @param random 64 secret bytes, never used before. Leave it out except in tests.
 */
export function seal(to: SealTarget, plaintext: Uint8Array, random?: Uint8Array): Uint8Array {
  return sealUnder(1, to, plaintext, random);
}

/** Scheme 2 costs nodes less. Every chain that takes light carriers takes it, and no other does. */
export function sealUnder(scheme: 1 | 2, to: SealTarget, plaintext: Uint8Array, random: Uint8Array = randomBytes(64)): Uint8Array {
  if (to.chainId === "" || to.signer.length === 0 || random.length !== 64) {
    throw new Error("sealing needs the chain id, the carrier's signer and 64 random bytes");
  }
  const key = G1.Point.fromBytes(to.sealingKey);
  if (key.is0()) {
    throw new Error("the sealing key is the identity");
  }
  const k = hashToScalar("seal/secret", random, plaintext);
  const a = G1.Point.BASE.multiply(k);
  const b = G2.Point.BASE.multiply(k);
  const offset = G1.hashToCurve(new Uint8Array(), { DST: `${tagPrefix}seal/offset` });
  const base = offset.add(key.multiply(hashToScalar("seal/position", a.toBytes())));
  const c = base.multiply(k);
  const header = concatBytes(a.toBytes(), b.toBytes(), c.toBytes());

  const shared = pairingBytes(bls12_381.pairing(key.multiply(k), b));
  const bodyKey = hkdf(sha256, shared, header, utf8ToBytes(`${tagPrefix}seal/key`), 32);
  const body = chacha20poly1305(bodyKey, new Uint8Array(12)).encrypt(pad(k, plaintext));

  const context = [utf8ToBytes(to.chainId), uint64(to.keyId), key.toBytes(), to.signer, sha256(frame("seal/body", body))];
  const { tag, rest, bases, points } =
    scheme === 1
      ? { tag: "seal/proof", rest: [], bases: [G1.Point.BASE, base, G2.Point.BASE], points: [a, c, b] }
      : { tag: "seal/short-proof", rest: [concatBytes(b.toBytes(), c.toBytes())], bases: [G1.Point.BASE], points: [a] };
  const statement = [...context, ...rest, ...bases.flatMap((point, i) => [point.toBytes(), points[i]!.toBytes()])];
  const nonce = hashToScalar(`${tag}/nonce`, ...statement, scalarBytes(k));
  const challenge = hashToScalar(tag, ...statement, ...bases.map((point) => point.multiply(nonce).toBytes()));
  const response = Fr.add(nonce, Fr.mul(challenge, k));
  return concatBytes(Uint8Array.of(scheme), uint64(to.keyId), header, scalarBytes(challenge), scalarBytes(response), body);
}

function hashToScalar(tag: string, ...parts: Uint8Array[]): bigint {
  return Fr.create(bytesToNumberBE(sha512(frame(tag, ...parts))));
}

function scalarBytes(scalar: bigint): Uint8Array {
  return numberToBytesBE(scalar, 32);
}

/** The chain writes a pairing's twelve coefficients from the highest down. */
function pairingBytes(value: ReturnType<typeof bls12_381.pairing>): Uint8Array {
  const pairs = [value.c1, value.c0].flatMap((half) => [half.c2, half.c1, half.c0]);
  return concatBytes(...pairs.flatMap((pair) => [numberToBytesBE(pair.c1, 48), numberToBytesBE(pair.c0, 48)]));
}

/** The secret, the plaintext, a marker, and zeros up to a size class. */
function pad(k: bigint, plaintext: Uint8Array): Uint8Array {
  const zeros = new Uint8Array(sizeClass(plaintext.length + 1) - plaintext.length - 1);
  return concatBytes(scalarBytes(k), plaintext, Uint8Array.of(0x80), zeros);
}

function sizeClass(bytes: number): number {
  const step = Math.max(32, 2 ** (32 - Math.clz32(bytes) - 5));
  return Math.ceil(bytes / step) * step;
}

/** The length of what `seal` makes of a plaintext of that length. */
export function ciphertextBytes(plaintextBytes: number): number {
  return overheadBytes + sizeClass(plaintextBytes + 1);
}
