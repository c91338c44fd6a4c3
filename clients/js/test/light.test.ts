import assert from "node:assert/strict";
import { test } from "node:test";

import { fromHex } from "@cosmjs/encoding";
import { AuthInfo, TxBody, TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { encodeFields } from "../src/fields.js";
import { decodeLightCarrier, lightCarrier } from "../src/light.js";
import { vectors } from "./vectors.js";

function expiryOf(timeoutHeight: bigint, inSeconds?: number): number | undefined {
  const body = TxBody.encode(TxBody.fromPartial({ messages: [{ typeUrl: "/a.B" }], timeoutHeight })).finish();
  const timeout = inSeconds === undefined ? [] : encodeFields([5, encodeFields([1, Math.floor(Date.now() / 1000) + inSeconds])]);
  const authInfoBytes = AuthInfo.encode(AuthInfo.fromPartial({ fee: { gasLimit: 100_000n } })).finish();
  const signed = TxRaw.encode({ bodyBytes: Uint8Array.of(...body, ...timeout), authInfoBytes, signatures: [Uint8Array.of(1)] }).finish();
  const key = { id: 1n, sealingKey: fromHex(vectors.seals[0]!.sealing_key) };
  const deposit = { id: 1n, spendingKey: new Uint8Array(32) };
  return decodeLightCarrier(lightCarrier({ chainId: "chain", key, deposit, gasPrice: "0.025ufair", expiryHeight: 60 }, signed))?.expiryHeight;
}

test("a light carrier keeps its distance from its transaction's timeout", () => {
  assert.deepEqual([expiryOf(0n), expiryOf(70n), expiryOf(69n), expiryOf(0n, 600)], [60, 60, 59, 60]);
  assert.throws(() => expiryOf(10n), /too near/);
  assert.throws(() => expiryOf(0n, 40), /at least 45 s/);
});
