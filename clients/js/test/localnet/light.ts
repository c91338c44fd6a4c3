import assert from "node:assert/strict";
import { before, describe, test } from "node:test";

import { fromBech32 } from "@cosmjs/encoding";
import { Registry, type EncodeObject } from "@cosmjs/proto-signing";
import { AminoTypes, calculateFee, coin, coins, defaultRegistryTypes, SigningStargateClient } from "@cosmjs/stargate";
import { connectComet, type CometClient } from "@cosmjs/tendermint-rpc";
import { TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { depositAminoConverters, depositId, depositTypes, FairorderClient, newSpendingKey, type DepositKey, type Trust } from "../../src/index.js";
import type { Localnet } from "./localnet.js";
import { spy, type Lie } from "./spy.js";

const options = { gasPrice: "0.025ufair", pollIntervalMs: 200, timeoutMs: 120_000 };
const fee = calculateFee(200_000, options.gasPrice);

function pay(address: string, amount: number): EncodeObject[] {
  return [{ typeUrl: "/cosmos.bank.v1beta1.MsgSend", value: { fromAddress: address, toAddress: address, amount: coins(amount, "ufair") } }];
}

const holdBack: Lie = (method) => (method === "broadcast_tx_sync" ? { code: 0, hash: "00" } : undefined);

export function lightTests(net: Localnet): void {
  let comet: CometClient;
  let stock: SigningStargateClient;
  let owner: string;
  let trust: Extract<Trust, { validators: unknown }>;
  let deposit: DepositKey;

  const depositTx = async (...messages: [name: string, value: object][]) => {
    const result = await stock.signAndBroadcast(owner, messages.map(([name, value]) => ({ typeUrl: `/fairchain.fairorder.v1.${name}`, value })), fee);
    assert.equal(result.code, 0, result.rawLog);
    return result;
  };

  describe("light carriers", { concurrency: true }, () => {
    before(async () => {
      comet = await connectComet(net.rpc(0));
      trust = { chainId: net.status.chain_id, validators: (await comet.validatorsAll()).validators };
      const { address, signer } = await net.aminoAccount(0);
      const types = { registry: new Registry([...defaultRegistryTypes, ...depositTypes]), aminoTypes: new AminoTypes(depositAminoConverters) };
      [owner, stock] = [address, SigningStargateClient.createWithSigner(comet, signer, { ...types, broadcastPollIntervalMs: 200 })];
      const { secretKey, publicKey } = newSpendingKey();
      const opened = await depositTx(["MsgOpenDeposit", { owner, spendingKey: publicKey, amount: coin(1_000_000, "ufair") }]);
      deposit = { id: depositId(opened), spendingKey: secretKey };
    });

    test("an amino signer opens, funds and closes a deposit", async () => {
      const terms = { amount: coin(10, "ufair"), spendLimit: coin(5, "ufair"), lifeBlocks: 1000 };
      const id = depositId(await depositTx(["MsgOpenDeposit", { owner, spendingKey: newSpendingKey().publicKey, ...terms }]));
      await depositTx(["MsgFundDeposit", { sender: owner, id, amount: coin(1, "ufair") }], ["MsgCloseDeposit", { owner, id }]);
      const { balance, spendLimit, closing } = await (await FairorderClient.connect(net.rpc(0))).getDeposit(id);
      assert.deepEqual([balance, spendLimit, closing], [coin(11, "ufair"), terms.spendLimit, true]);
    });

    test("a trade takes one prompt, names nobody, and outlasts nodes that are down or hold it back", async (t) => {
      const [down, liar, honest] = [await spy(t, net.rpc(0)), await spy(t, net.rpc(1)), await spy(t, net.rpc(2))];
      liar.lie = holdBack;
      down.lie = () => Promise.reject(new Error("it is down"));
      const client = await FairorderClient.connect([down.url, liar.url, honest.url], options);
      const from = await net.aminoAccount(1);
      const account = await stock.getSequence(from.address);
      const prompts = t.mock.method(from.signer, "signAmino");
      const result = await client.signAndSendSealed(from, pay(from.address, 1), fee, { deposit, trust, ...account, memo: "a secret memo" });
      assert.deepEqual([result.code, prompts.mock.callCount()], [0, 1]);
      for (const node of [liar, honest]) {
        assert.ok(node.heard("\x00flc"));
        assert.ok(!node.heard("a secret memo") && !node.heard(from.address) && !node.heard(fromBech32(from.address, 90).data));
      }

      const next = { ...account, sequence: account.sequence + 1, chainId: trust.chainId };
      const plain = await (await SigningStargateClient.offline(from.signer)).sign(from.address, pay(from.address, 2), fee, "", next);
      assert.equal((await client.send(TxRaw.encode(plain).finish())).code, 0);
    });

    test("a drop gives its reason, and the sender's next call stays unsent", async () => {
      const client = await FairorderClient.connect(net.rpc(3), options);
      const from = await net.account(2);
      const { accountNumber, sequence } = await stock.getSequence(from.address);
      const send = (n: number, paying = fee) => client.signAndSendSealed(from, pay(from.address, 3), paying, { deposit, trust, accountNumber, sequence: n });
      assert.equal((await send(sequence)).code, 0);
      await Promise.all([
        assert.rejects(send(sequence, calculateFee(150_000, options.gasPrice)), { failure: "dropped", reason: /sequence/ }),
        assert.rejects(send(sequence + 1), /nothing was sent/),
      ]);
    });

    test("the key is proven against validators or an app hash, and no lie passes", async (t) => {
      const node = await spy(t, net.rpc(0));
      const client = await FairorderClient.connect(node.url, options);
      const { height, ...key } = await client.getProvenKey(trust);
      assert.deepEqual(key, await client.getKey());
      const { appHash } = (await comet.commit(height)).header;
      assert.deepEqual(await client.getProvenKey({ chainId: trust.chainId, height, appHash }), { ...key, height });

      await assert.rejects(client.getProvenKey({ chainId: trust.chainId, height: height - 1, appHash }), /trusted app hash/);
      await assert.rejects(client.getProvenKey({ ...trust, chainId: "other-1" }), /by 0 of/);
      await assert.rejects(client.getProvenKey({ ...trust, maxAgeMs: 1 }), /stale/);

      const edit = (asked: string, change: (result: any) => void): Lie => async (method, _, truth) => {
        const result = await truth();
        return method === asked ? (change(result), result) : result;
      };
      node.lie = edit("commit", ({ signed_header }) => (signed_header.header.app_hash = "AB".repeat(32)));
      await assert.rejects(client.getProvenKey(trust), /not the one that its commit signs/);
      node.lie = edit("commit", ({ signed_header: { commit } }) => {
        const one = commit.signatures.find((s: any) => s.signature !== null);
        commit.signatures = [one, one, one, one];
      });
      await assert.rejects(client.getProvenKey(trust), /by 100 of the trusted validators' power of 400/);
      node.lie = edit("abci_query", ({ response }) => {
        const proof = Buffer.from(response.proofOps.ops[0].data, "base64");
        const at = proof.indexOf(key.sealingKey);
        response.proofOps.ops[0].data = (at < 0 ? proof : proof.fill(7, at, at + 48)).toString("base64");
      });
      await assert.rejects(client.getProvenKey(trust), /trusted app hash/);
    });
  });
}
