import assert from "node:assert/strict";
import { test } from "node:test";

import { fromHex } from "@cosmjs/encoding";
import { TxBody, TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { decodeEnvelope } from "../src/index.js";

function entry(hex: string, typeUrl = "/fairchain.fairorder.v1.MsgEnvelope"): Uint8Array {
  const bodyBytes = TxBody.encode(TxBody.fromPartial({ messages: [{ typeUrl, value: fromHex(hex) }] })).finish();
  return TxRaw.encode(TxRaw.fromPartial({ bodyBytes })).finish();
}

const fields = [
  "1001", // version
  "18ac02", // height
  "2a0b08021201aa1a01bb2201cc", // evidence
  `3240${"0a".repeat(32)}${"0b".repeat(32)}`, // roster
  `3a20${"0c".repeat(32)}`, // wanted
  "420101", // offered
  "4a0102", // passed
  "520103", // unlocks
  "5804", // opened
  "6200620105", // queued
  "7d00000000", // a field of a later release
];

test("reads every field of an envelope", () => {
  assert.deepEqual(decodeEnvelope(entry(fields.join(""))), {
    height: 300,
    fallback: false,
    evidence: [{ position: 2, publicKey: fromHex("aa"), extension: fromHex("bb"), signature: fromHex("cc") }],
    roster: ["0A".repeat(32), "0B".repeat(32)],
    wanted: ["0C".repeat(32)],
    offered: [fromHex("01")],
    passed: [fromHex("02")],
    unlocks: [fromHex("03")],
    opened: 4,
    queued: [fromHex(""), fromHex("05")],
  });
});

test("tells an envelope from other entries, later versions and damage", () => {
  assert.equal(decodeEnvelope(entry("", "/cosmos.bank.v1beta1.MsgSend")), undefined);
  assert.equal(decodeEnvelope(entry("10012001"))?.fallback, true);
  assert.throws(() => decodeEnvelope(entry("1002")), /version 2/);
  for (const field of fields.slice(1)) {
    assert.throws(() => decodeEnvelope(entry(`1001${field.slice(0, -2)}`)), field);
  }
});
