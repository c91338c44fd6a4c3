import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { decodeTxRaw, type EncodeObject } from "@cosmjs/proto-signing";
import { calculateFee, coins, GasPrice, SigningStargateClient } from "@cosmjs/stargate";

import type { Sender } from "../../src/index.js";
import { Localnet } from "./localnet.js";

const blockGas = 10_000_000;
const spammers = 6;
const prices = "{minimum-gas-prices: '0.05ufair,7zeta'}";
const config = `
accounts:
${Array.from({ length: spammers + 1 }, (_, i) => `  - {name: a${i}, coins: [1000000000000000ufair]}`).join("\n")}
validators: [{name: a0, bonded: 100000000ufair, app: ${prices}}, {name: a1, bonded: 100000000ufair, app: ${prices}}]
genesis:
  consensus: {params: {block: {max_gas: ${blockGas}}}}
  app_state: {fairorder: {policy: {congestion_blocks: 2}}}
`;

const folder = mkdtempSync(join(tmpdir(), "fairorder-config-"));
const net = new Localnet();
let payer: Sender;
let dynamic: SigningStargateClient;

before(async () => {
  writeFileSync(join(folder, "config.yml"), config);
  net.up("--config", join(folder, "config.yml"));
  payer = await net.account(spammers);
  // Its floor is too low for the node, so only a price that it has found can work.
  const gasPrice = { denom: "ufair", minGasPrice: GasPrice.fromString("0.001ufair"), multiplier: 1 };
  dynamic = await SigningStargateClient.connectWithSigner(net.rpc(0), payer.signer, { gasPrice, broadcastPollIntervalMs: 200, broadcastTimeoutMs: 120_000 });
});

after(() => {
  net.down();
  rmSync(folder, { recursive: true });
});

function transfer({ address }: Sender): EncodeObject[] {
  return [{ typeUrl: "/cosmos.bank.v1beta1.MsgSend", value: { fromAddress: address, toAddress: address, amount: coins(1, "ufair") } }];
}

test("an unmodified CosmJS client finds the node's gas price", async () => {
  const result = await dynamic.signAndBroadcast(payer.address, transfer(payer), "auto");
  assert.equal(result.code, 0);
  const { fee } = decodeTxRaw((await dynamic.getTx(result.transactionHash))!.tx).authInfo;
  assert.deepEqual(fee!.amount, calculateFee(Number(fee!.gasLimit), "0.05ufair").amount);
});

test("it follows the price under congestion, where the minimum is refused", async () => {
  net.stop(1); // with no more blocks, the backlog stays
  for (let i = 0; i < spammers; i++) {
    const spammer = await net.account(i);
    const client = await SigningStargateClient.connectWithSigner(net.rpc(0), spammer.signer);
    await client.signAndBroadcastSync(spammer.address, transfer(spammer), calculateFee(blockGas, "1000ufair"));
  }
  await assert.rejects(dynamic.signAndBroadcastSync(payer.address, transfer(payer), calculateFee(200_000, "0.05ufair")), /insufficient fee/);
  assert.match(await dynamic.signAndBroadcastSync(payer.address, transfer(payer), "auto"), /^[0-9A-F]{64}$/);
});
