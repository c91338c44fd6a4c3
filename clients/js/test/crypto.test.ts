import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";

import { fromHex, toHex } from "@cosmjs/encoding";

import { permutation, seal, verifyBeacon, type SealTarget } from "../src/index.js";
import { sealUnder } from "../src/seal.js";
import { repositoryRoot, vectors, type RoundVector, type SealVector } from "./vectors.js";

function target(v: SealVector): SealTarget {
  return { chainId: v.chain_id, keyId: BigInt(v.key_id), sealingKey: fromHex(v.sealing_key), signer: fromHex(v.signer) };
}

function identity(length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, i) => (i === 0 ? 0xc0 : 0));
}

test("seals to the same bytes as Go", () => {
  assert.equal(vectors.seals.length, 5);
  for (const v of vectors.seals) {
    assert.equal(toHex(seal(target(v), fromHex(v.plaintext), fromHex(v.random))), v.ciphertext);
    assert.equal(toHex(sealUnder(2, target(v), fromHex(v.plaintext), fromHex(v.random))), v.ciphertext_2);
  }
});

test("never seals the same way twice, and refuses a bad target", () => {
  const to = target(vectors.seals[0]!);
  const text = Uint8Array.of(1);
  assert.notDeepEqual(seal(to, text), seal(to, text));
  assert.throws(() => seal({ ...to, sealingKey: identity(48) }, text), /identity|ZERO/);
  assert.throws(() => seal({ ...to, sealingKey: to.sealingKey.slice(1) }, text));
  assert.throws(() => seal({ ...to, chainId: "" }, text), /chain id/);
  assert.throws(() => seal({ ...to, keyId: -1n }, text), RangeError);
  assert.throws(() => seal(to, text, new Uint8Array(4)), /64 random bytes/);
});

test("checks Go's beacon and derives the same shuffle", () => {
  for (const v of vectors.rounds) {
    const round = { round: BigInt(v.round), signature: fromHex(v.signature), publicKey: fromHex(v.public_key) };
    assert.equal(toHex(verifyBeacon(round)), v.randomness);
    assert.deepEqual(permutation(fromHex(v.randomness), v.permutation.length), v.permutation);
    assert.throws(() => verifyBeacon({ ...round, round: round.round + 1n }), /not this key's/);
  }
  assert.throws(() => verifyBeacon({ round: 1n, signature: identity(48), publicKey: identity(96) }));
});

const quicknetFile = `${repositoryRoot}../shared/data/drand/quicknet-rounds.json`;

test("checks drand's own rounds", { skip: !existsSync(quicknetFile) && "the public data is not in ../shared/data" }, () => {
  const quicknet = JSON.parse(readFileSync(quicknetFile, "utf8")) as { public_key: string; rounds: RoundVector[] };
  for (const { round, signature, randomness } of quicknet.rounds) {
    const checked = verifyBeacon({ round: BigInt(round), signature: fromHex(signature), publicKey: fromHex(quicknet.public_key) });
    assert.equal(toHex(checked), randomness);
  }
});
