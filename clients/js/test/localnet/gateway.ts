import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { calculateFee, coins, GasPrice, SigningStargateClient } from "@cosmjs/stargate";

import { decodeLightCarrier, FairorderClient } from "../../src/index.js";
import type { Localnet } from "./localnet.js";
import { spy } from "./spy.js";

const gasPrice = GasPrice.fromString("0.025ufair");
const options = { gasPrice, broadcastPollIntervalMs: 200, broadcastTimeoutMs: 120_000 };

/** The wallets here are stock CosmJS, and know only the gateway's address. */
export function gatewayTests(net: Localnet): void {
  describe("the gateway", { concurrency: true }, () => {
    test("the localnet's seals for a wallet on a websocket that estimates its gas", async (t) => {
      const from = await net.account(5);
      const wallet = await SigningStargateClient.connectWithSigner(net.status.gateway!.rpc.replace("http", "ws"), from.signer, options);
      // CosmJS dials again even after this, for ever, which is why the script has --test-force-exit.
      t.after(() => wallet.disconnect());
      const result = await wallet.sendTokens(from.address, from.address, coins(1, "ufair"), "auto");
      assert.equal(result.code, 0, result.rawLog);

      const { carrier_hash } = await (await fetch(`${net.status.gateway!.api}/fairchain/fairorder/v1/tx/${result.transactionHash}`)).json();
      const client = await FairorderClient.connect(net.rpc(0));
      const envelopes = await Promise.all([1, 2, 3, 4].map((back) => client.getEnvelope(result.height - back)));
      assert.ok(envelopes.some((envelope) => envelope?.queued.some((item) => decodeLightCarrier(item)?.hash === carrier_hash)));
    });

    test("the command seals for direct and amino signers, shows its node nothing, and keeps its deposit", async (t) => {
      const node = await spy(t, net.rpc(2));
      const first = await net.gateway("--node", node.url, "--from", "faucet");
      await first.stop();
      const gateway = await net.gateway("--node", node.url, "--from", "faucet");
      t.after(gateway.stop);
      assert.equal(gateway.deposit, first.deposit);

      const trade = async ({ address, signer }: Awaited<ReturnType<Localnet["account" | "aminoAccount"]>>) => {
        const wallet = await SigningStargateClient.connectWithSigner(gateway.rpc, signer, options);
        await assert.rejects(wallet.sendTokens(address, address, coins(1, "ufair"), "auto", "a secret memo"), /fixed gas limit/);
        for (const amount of [1, 2]) {
          const result = await wallet.sendTokens(address, address, coins(amount, "ufair"), calculateFee(150_000, gasPrice), "a secret memo");
          assert.equal(result.code, 0, result.rawLog);
        }
      };
      await Promise.all([trade(await net.account(6)), trade(await net.aminoAccount(7))]);
      assert.ok(node.heard("\x00flc") && !node.heard("a secret memo"));
    });
  });
}
