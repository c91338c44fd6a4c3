import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test, type TestContext } from "node:test";

import type { IbcClient } from "@confio/relayer";
import type { EncodeObject } from "@cosmjs/proto-signing";
import { calculateFee } from "@cosmjs/stargate";
import { TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx.js";
import type { Packet } from "cosmjs-types/ibc/core/channel/v1/channel.js";
import type { Height } from "cosmjs-types/ibc/core/client/v1/client.js";
import { Header } from "cosmjs-types/ibc/lightclients/tendermint/v1/tendermint.js";

import { connect, fairchaind } from "../src/chain.js";
import { openChannel } from "../src/channel.js";
import { Network, until } from "./network.js";
import { Route } from "./route.js";

// With everything off and the flood mempool, CheckTx and the pool are the SDK's and CometBFT's own.
const stock = new Network("stock", "flood", ["--rule", "none"]);
const median = new Network("median", "app", ["--rule", "median"]);
const blind = new Network("blind", "app", ["--rule", "median", "--shuffle", "--blind"]);
const networks = [stock, median, blind];

const races = Number(process.env.RACES ?? 3);
const timeout = 600_000 + 20_000 * races;

// Each leads to another chain, so relayers can work on all three at once.
let toBlind: Route, toMedian: Route, toStock: Route;

before(
  async () => {
    await Promise.all(networks.map((network) => network.up()));
    const open = async (a: Network, b: Network, name: string) => openChannel(await connect(a.chain, name), await connect(b.chain, name));
    const [main, other] = await Promise.all([open(median, blind, "opener0"), open(median, stock, "opener1")]);
    toBlind = new Route(median, blind, main, "A");
    toMedian = new Route(blind, median, main, "B");
    toStock = new Route(median, stock, other, "A");
  },
  { timeout },
);

after(() => Promise.all(networks.map((network) => network.down())));

/** Sends packets on each route, and then plays a scene on all of them at once. */
async function onEachChain(t: TestContext, count: number, play: (route: Route, packets: Packet[]) => Promise<void>): Promise<void> {
  const [first, second] = await Promise.all([toBlind.send(count), toMedian.send(count)]);
  const sent = new Map([
    [toBlind, first],
    [toMedian, second],
    [toStock, await toStock.send(count)],
  ]);
  const scenes = [...sent].map(([route, packets]) => ({ route, played: play(route, packets).then(() => route.requireBalanced()) }));
  await Promise.allSettled(scenes.map(({ played }) => played));
  for (const { route, played } of scenes) {
    await t.test(route.to.name, () => played);
  }
}

test("tokens go there and back, and a packet that times out is refunded", { timeout }, async () => {
  const routes = [toBlind, toMedian];
  const { link } = toBlind.channel;
  await Promise.all(routes.map((route) => route.send(2)));
  await Promise.all(routes.map((route) => route.send(1, 2)));
  const before = await Promise.all(routes.map(({ from }) => from.balance(from.user.senderAddress)));
  await Promise.all(routes.map(({ to }) => to.blocks(2)));
  await link.relayAll();
  for (const [i, route] of routes.entries()) {
    assert.equal(await route.from.balance(route.from.user.senderAddress), before[i]! + 1000);
    route.crossed -= 1000;
    await route.requireBalanced();
  }

  // The way back starts at the command line.
  for (const { from, to, targetChannel, voucher } of routes) {
    const flags = ["--from", "user", "--gas", "300000", "--yes", "--home", to.chain.nodes[0]!.home];
    await fairchaind("tx", "ibc-transfer", "transfer", "transfer", targetChannel, from.user.senderAddress, `1500${voucher}`, ...flags);
  }
  await Promise.all(routes.map(({ to }) => to.settle()));
  const away = await Promise.all(routes.map(({ from }) => from.balance(from.user.senderAddress)));
  await link.relayAll();
  for (const [i, route] of routes.entries()) {
    assert.equal(await route.from.balance(route.from.user.senderAddress), away[i]! + 1500);
    route.crossed -= 1500;
    await route.requireBalanced();
    const open = await route.source.client.query.ibc.channel.allPacketCommitments("transfer", route.sourceChannel);
    assert.deepEqual(open.commitments, [], "every packet is acknowledged or has timed out");
  }
});

async function newHeader({ source, target }: Route) {
  const { latestHeight } = await target.client.query.ibc.client.stateTm(target.clientID);
  const header = await source.client.buildHeader(Number(latestHeight!.revisionHeight));
  return { header, height: source.client.revisionHeight(Number(header.signedHeader!.header!.height)) };
}

function receive(signer: string, packet: Packet, proofCommitment: Uint8Array, proofHeight: Height): EncodeObject {
  return { typeUrl: "/ibc.core.channel.v1.MsgRecvPacket", value: { signer, packet, proofCommitment, proofHeight } };
}

/** Signs without sending, after so many of the relayer's that are still pending. */
async function sign(relayer: IbcClient, message: EncodeObject, pending = 0): Promise<Uint8Array> {
  const { accountNumber, sequence } = await relayer.sign.getSequence(relayer.senderAddress);
  const as = { accountNumber, sequence: sequence + pending, chainId: relayer.chainId };
  return TxRaw.encode(await relayer.sign.sign(relayer.senderAddress, [message], calculateFee(200_000, "0.025ufair"), "", as)).finish();
}

test("a packet follows its own relayer's pending update", { timeout }, (t) =>
  onEachChain(t, 1, async (route, [packet]) => {
    const relayer = await connect(route.to.chain, "first");
    const { header, height } = await newHeader(route);
    const clientMessage = { typeUrl: Header.typeUrl, value: Header.encode(header).finish() };
    const value = { signer: relayer.senderAddress, clientId: route.target.clientID, clientMessage };
    // The library waits for each transaction. Other relayers count their own sequence, like this.
    const update = await sign(relayer, { typeUrl: "/ibc.core.client.v1.MsgUpdateClient", value });
    const delivery = await sign(relayer, receive(relayer.senderAddress, packet!, await route.proof(packet!, height), height), 1);
    await relayer.sign.broadcastTxSync(update);
    await relayer.sign.broadcastTxSync(delivery);
    await route.to.settle();
  }),
);

/** Resolves once every node has the transaction that `sending` sends, or it has run. */
async function spread(network: Network, sending: Promise<unknown>): Promise<void> {
  let ended = false;
  sending.catch(() => {}).finally(() => (ended = true));
  await until("every node has it", async () => ended || (await network.pending()).every((count) => count > 0));
}

test("a packet follows another relayer's pending update", { timeout }, (t) =>
  onEachChain(t, 1, async (route, [packet]) => {
    const [first, second] = [await connect(route.to.chain, "first"), await connect(route.to.chain, "second")];
    const { header, height } = await newHeader(route);
    const proof = await route.proof(packet!, height);
    const updating = first.updateTendermintClient(route.target.clientID, header);
    await spread(route.to, updating);
    if (route.to === blind) {
      // In one batch with the update, the packet could be shuffled ahead of it.
      await until("the update is in the queue", async () => (await blind.pending())[0] === 0);
    }
    await Promise.all([updating, second.receivePacket(packet!, proof, height)]);
  }),
);

test("a relayer that comes second pays nothing", { timeout }, (t) =>
  onEachChain(t, 3, async (route, packets) => {
    const [first, second] = [await connect(route.to.chain, "first"), await connect(route.to.chain, "second", 1)];
    const height = await route.channel.link.updateClient(route.side);
    const funds = await route.to.balance(second.senderAddress);
    // The winner is in turn pending, due, and queued or run.
    for (const [blocksLate, packet] of packets.entries()) {
      const proof = await route.proof(packet, height);
      const winning = first.receivePacket(packet, proof, height);
      await spread(route.to, winning);
      await route.to.blocks(blocksLate);
      await assert.rejects(second.receivePacket(packet, proof, height), /packet messages are redundant/, `${blocksLate} blocks late`);
      await winning;
    }
    assert.equal(await route.to.balance(second.senderAddress), funds);
  }),
);

test("a dead heat delivers the packet once", { timeout }, (t) =>
  onEachChain(t, races, async (route, packets) => {
    const relayers = [await connect(route.to.chain, "first"), await connect(route.to.chain, "second", 1)];
    const funds = () => Promise.all(relayers.map((relayer) => route.to.balance(relayer.senderAddress)));
    const height = await route.channel.link.updateClient(route.side);
    await route.to.blocks(0);
    const paid = { bothAccepted: 0, winners: 0, losers: 0, losersWhoPaid: 0 };
    for (const packet of packets) {
      const [proof, before] = [await route.proof(packet, height), await funds()];
      // Both sign first, since signing takes longer than gossip does.
      const signed = await Promise.all(relayers.map((relayer) => sign(relayer, receive(relayer.senderAddress, packet, proof, height))));
      const answers = await Promise.allSettled(relayers.map((relayer, i) => relayer.sign.broadcastTxSync(signed[i]!)));
      paid.bothAccepted += Number(answers.every(({ status }) => status === "fulfilled"));
      await route.to.settle();
      const fees = (await funds()).map((left, i) => before[i]! - left);
      paid.winners += Math.max(...fees);
      paid.losers += Math.min(...fees);
      paid.losersWhoPaid += Number(Math.min(...fees) > 0);
    }
    t.diagnostic(`${route.to.name}, ${races} races: ${JSON.stringify(paid)}`);
    if (route.to === stock) {
      assert.equal(paid.losers, 0);
    }
  }),
);

test("every block follows from its evidence", { timeout }, async () => {
  for (const { chain } of [median, blind]) {
    await fairchaind("verify", "--node", chain.nodes[0]!.rpc);
  }
});

test("an export for height zero holds the channel and is a valid genesis", { timeout }, async () => {
  const home = ["--home", blind.chain.nodes[3]!.home];
  const file = `${blind.home}/exported.json`;
  await fairchaind("localnet", "stop", "node3", "--home", blind.home);
  await fairchaind("export", "--for-zero-height", "--output-document", file, ...home);
  await fairchaind("genesis", "validate", file, ...home);
  const state = JSON.parse(readFileSync(file, "utf8")).app_state;
  assert.equal(state.ibc.channel_genesis.channels[0].state, "STATE_OPEN");
  assert.deepEqual(state.transfer.total_escrowed, [{ denom: "ufair", amount: String(toMedian.crossed) }]);
});
