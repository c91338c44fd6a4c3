import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { fromHex, toHex } from "@cosmjs/encoding";
import { TxBody, TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { encodeFields } from "../src/fields.js";
import { decodeEnvelope } from "../src/index.js";
import { repositoryRoot } from "./vectors.js";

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
  "ad0100000000", // a field of a later release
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

test("leaves the proposer's stamps out of the roster", () => {
  const stamps = `006673010000${"ee".repeat(26)}`;
  assert.deepEqual(decodeEnvelope(entry(`10013240${"0a".repeat(32)}${stamps}`))?.roster, ["0A".repeat(32)]);
});

test("puts packed reports back as the validators signed them", () => {
  const file = `${repositoryRoot}internal/consensus/reportcode/testdata/vectors.json`;
  const packs = JSON.parse(readFileSync(file, "utf8")) as { pack: string; reports: string[] }[];
  assert.equal(packs.length, 4);
  const blockHash = new Uint8Array(32).fill(7);
  for (const { pack, reports } of packs) {
    const evidence = reports.map(() => [5, encodeFields([3, fromHex("3a01aa")])] as const);
    const packed = (hex: string) => entry(toHex(encodeFields([2, 1], ...evidence, [15, encodeFields([1, blockHash], [2, fromHex(hex)])])));
    assert.deepEqual(
      decodeEnvelope(packed(pack))?.evidence.map(({ extension }) => toHex(extension)),
      reports.map((report) => `${report && toHex(encodeFields([1, 1], [2, blockHash], [3, fromHex(report)]))}3a01aa`),
    );
    assert.throws(() => decodeEnvelope(packed(pack.slice(0, -2))), /malformed/);
    assert.throws(() => decodeEnvelope(packed(`${pack}00`)), /malformed/);
    assert.throws(() => decodeEnvelope(packed(`02${pack.slice(2)}`)), /version 2/);
  }
});
