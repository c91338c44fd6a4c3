import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { toBech32 } from "@cosmjs/encoding";
import { decodeTxRaw, type EncodeObject } from "@cosmjs/proto-signing";
import { calculateFee, coins, GasPrice, SigningStargateClient, StargateClient } from "@cosmjs/stargate";
import { TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { decodeEnvelope, FairorderClient, SealedTxError, type Sender } from "../../src/index.js";
import { gatewayTests } from "./gateway.js";
import { lightTests } from "./light.js";
import { Localnet } from "./localnet.js";

const gasPrice = GasPrice.fromString("0.025ufair");
const fee = calculateFee(150_000, gasPrice);
const net = new Localnet();
let client: FairorderClient;
let stock: StargateClient;

before(async () => {
  net.up("--shuffle", "--blind", "--gateway");
  client = await FairorderClient.connect(net.rpc(1), { gasPrice, pollIntervalMs: 200, timeoutMs: 120_000 });
  stock = await StargateClient.connect(net.rpc(1));
});

after(() => net.down());

function stranger(id: number): string {
  return toBech32("fair", new Uint8Array(20).fill(id));
}

function send(from: Sender, toAddress: string, amount: number | string): EncodeObject[] {
  return [{ typeUrl: "/cosmos.bank.v1beta1.MsgSend", value: { fromAddress: from.address, toAddress, amount: coins(amount, "ufair") } }];
}

async function balance(address: string): Promise<string> {
  return (await stock.getBalance(address, "ufair")).amount;
}

test("an unmodified CosmJS client sends a transaction and waits for it by hash", async () => {
  const from = await net.account(0);
  const signing = await SigningStargateClient.connectWithSigner(net.rpc(0), from.signer, { gasPrice, broadcastPollIntervalMs: 200 });
  const result = await signing.sendTokens(from.address, stranger(1), coins(11, "ufair"), fee);
  assert.equal(result.code, 0, result.rawLog);
  assert.equal((await signing.getTx(result.transactionHash))?.height, result.height);
});

test("one call seals, sends and waits, and the chain shows nothing early", async () => {
  const [from, carrier] = [await net.account(1), await net.account(2)];
  const result = await client.sealAndBroadcast(from, send(from, stranger(2), 22), fee, { memo: "a secret memo", carrier });
  assert.equal(result.code, 0, result.rawLog);
  assert.equal(decodeTxRaw(result.tx).body.memo, "a secret memo");
  assert.ok(result.carrier.gasUsed > 0.85 * Number(result.carrier.gasWanted), "the estimate is close");
  assert.ok(result.height > result.carrier.height);
  for (let height = result.carrier.height - 1; height < result.height; height++) {
    const block = Buffer.concat((await stock.getBlock(height)).txs);
    assert.ok(!block.includes("a secret memo") && !block.includes(from.address));
  }

  const beacon = await client.getBeacon(result.carrier.height);
  assert.deepEqual(beacon.publicKey, (await client.getKey())?.beaconKey);
  const envelope = await client.getEnvelope(result.height);
  assert.equal(envelope?.opened, 1);
  assert.deepEqual(envelope.unlocks.at(-1)?.subarray(0, 48), beacon.signature);

  await assert.rejects(client.broadcastSealed(carrier, result.tx), (error) => {
    assert.ok(error instanceof SealedTxError);
    assert.deepEqual([error.failure, error.innerHash], ["dropped", result.hash]);
    return true;
  });
  assert.equal(await balance(stranger(2)), "22");
});

test("one sender's calls take turns, and a failure is a result", async () => {
  const from = await net.account(3);
  const amounts = ["9".repeat(30), 33];
  const [failed, ran] = await Promise.all(amounts.map((amount) => client.sealAndBroadcast(from, send(from, stranger(3), amount), fee)));
  assert.match(failed!.rawLog, /insufficient funds/);
  assert.equal(ran!.code, 0, ran!.rawLog);
});

test("mistakes are refused before anything is paid", async () => {
  const from = await net.account(4);
  const messages = send(from, stranger(4), 44);
  const funds = await balance(from.address);
  const key = (await client.getKey())!;
  await assert.rejects(client.sealAndBroadcast(from, messages, "auto" as never), /fixed gas limit/);
  await assert.rejects(client.sealAndBroadcast(from, messages, fee, { key: { ...key, id: 99n } }), /seal again to key/);
  await assert.rejects(client.broadcastSealed(from, TxRaw.encode(TxRaw.fromPartial({})).finish()), /only a signed transaction/);
  await assert.rejects((await FairorderClient.connect(net.rpc(1))).sealAndBroadcast(from, messages, fee), /gasPrice/);
  await assert.rejects(client.getBeacon(1), /no beacon round/);
  assert.equal(await balance(from.address), funds);
});

lightTests(net);
gatewayTests(net);

test("case 14: an unmodified CosmJS client decodes every entry of every block, and searches by height", async () => {
  const kinds = new Set<string>();
  const indexed = (await stock.getHeight()) - 1;
  for (let height = 1; height <= indexed; height++) {
    const { txs } = await stock.getBlock(height);
    const results = await stock.searchTx(`tx.height=${height}`);
    assert.deepEqual(results.map(({ tx }) => tx), txs);
    assert.equal(results[0]?.code, 0);
    for (const [index, entry] of txs.entries()) {
      kinds.add(decodeTxRaw(entry).body.messages[0]!.typeUrl);
      assert.equal(decodeEnvelope(entry)?.height, index === 0 ? height : undefined);
    }
  }
  assert.deepEqual([...kinds].sort(), [
    "/cosmos.bank.v1beta1.MsgSend",
    "/fairchain.fairorder.v1.MsgEnvelope",
    "/fairchain.fairorder.v1.MsgFundDeposit",
    "/fairchain.fairorder.v1.MsgOpenDeposit",
    "/fairchain.fairorder.v1.MsgSeal",
  ]);
});
