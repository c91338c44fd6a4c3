import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { type Address, type Hash, type Hex, type LocalAccount, type TransactionSerializableEIP1559, keccak256, pad, parseTransaction, serializeTransaction } from "viem";

import { counter } from "./counter.js";
import { Network, chain, fees, until } from "./network.js";
import { type Edits, field, timeoutIn, unordered, wrap } from "./wrapper.js";

const net = new Network();
let unused: LocalAccount[];
let contract: Address;

const fresh = () => unused.pop()!;
const gas = 100_000n;

/** Signs a call of the contract. */
function call(account: LocalAccount, nonce: number, fields: Partial<TransactionSerializableEIP1559> = {}): Promise<Hex> {
  return account.signTransaction({ type: "eip1559", chainId: chain.id, to: contract, gas, nonce, ...fees, ...fields });
}

const send = (serializedTransaction: Hex, node = net.first) => node.eth.sendRawTransaction({ serializedTransaction });

/** The number that the contract gave a call. */
async function place(hash: Hash): Promise<number> {
  const receipt = await net.receipt(hash);
  assert.equal(receipt.status, "success");
  return Number(receipt.logs[0]!.data);
}

async function ranInOrder(hashes: Hash[]): Promise<void> {
  const places = await Promise.all(hashes.map(place));
  assert.deepEqual(places, hashes.map((_, i) => places[0]! + i));
}

/** Returns once every node has stamped it, so that all of them stamp what follows later. */
async function sendToAll(signed: Hex): Promise<Hash> {
  const hash = await send(signed);
  await Promise.all(net.nodes.map((node) => until(`${node.name} has ${hash}`, () => node.eth.getTransaction({ hash }))));
  return hash;
}

before(async () => {
  await net.up();
  unused = await net.fund(20);
  const deployed = await net.receipt(await net.eth.deployContract({ account: fresh(), abi: [], bytecode: counter }));
  contract = deployed.contractAddress!;
});

after(() => net.down());

test("a wallet calls a contract with viem's own nonce, gas and fees", async () => {
  const account = fresh();
  const next = await net.eth.call({ to: contract });
  const hash = await net.eth.sendTransaction({ account, to: contract });
  const receipt = await net.eth.waitForTransactionReceipt({ hash, pollingInterval: 100 });
  assert.deepEqual(receipt.logs.map((log) => [log.topics, log.data]), [[[pad(account.address).toLowerCase()], next.data]]);
});

test("transactions run in arrival order whatever their tip, and their receipts match their block", async () => {
  const accounts = Array.from({ length: 8 }, fresh);
  // A round shows something only if some of it shares a block.
  for (let nonce = 0, shared = false; !shared; nonce++) {
    assert.ok(nonce < 10, "no two transactions ever shared a block");
    const hashes: Hash[] = [];
    for (const [i, account] of accounts.entries()) {
      hashes.push(await sendToAll(await call(account, nonce, { maxPriorityFeePerGas: BigInt(1000 * i) })));
    }
    await ranInOrder(hashes);

    for (const [i, hash] of hashes.entries()) {
      const node = net.nodes[i % net.nodes.length]!;
      const receipt = await net.receipt(hash, node);
      const block = await until("the block is indexed", () => node.eth.getBlock({ blockNumber: receipt.blockNumber }));
      const index = block.transactions.indexOf(hash);
      assert.deepEqual([receipt.blockHash, receipt.transactionIndex], [block.hash, index]);
      assert.equal(receipt.effectiveGasPrice, block.baseFeePerGas! + BigInt(1000 * i), "the tip is paid");
      assert.equal((await node.eth.getTransaction({ blockNumber: block.number, index })).hash, hash);
      // Each call logs once.
      const logs = await node.eth.getLogs({ blockHash: block.hash });
      for (const log of [receipt.logs[0]!, logs[index]!]) {
        assert.deepEqual([log.transactionHash, log.blockNumber, log.transactionIndex, log.logIndex], [hash, block.number, index, index]);
      }
      shared ||= index > 0;
    }
  }
});

test("a burst of one account's nonces runs in order, though they arrive in reverse at different nodes", async () => {
  const account = fresh();
  const signed = await Promise.all(Array.from({ length: 40 }, (_, nonce) => call(account, nonce)));
  for (let nonce = signed.length - 1; nonce >= 0; nonce--) {
    await send(signed[nonce]!, net.nodes[nonce % net.nodes.length]);
  }
  await ranInOrder(signed.map((tx) => keccak256(tx)));
});

test("the pending nonce is the first that is free", async () => {
  const account = fresh();
  const pending = () => net.eth.getTransactionCount({ address: account.address, blockTag: "pending" });
  const signed = await Promise.all(Array.from({ length: 40 }, (_, nonce) => call(account, nonce)));
  await Promise.all(signed.slice(1).map((tx) => send(tx)));
  assert.equal(await pending(), 0);
  await send(signed[0]!);
  assert.equal(await pending(), signed.length);
  await place(keccak256(signed.at(-1)!));
});

test("a wrong signature, a repeat and a replacement are refused", async () => {
  const account = fresh();
  const second = await call(account, 1); // it stays pending until the first is sent
  const tampered = serializeTransaction({ ...parseTransaction(second), value: 1n });
  await assert.rejects(send(tampered), /sender balance < tx cost/, "it is now a stranger's");
  await assert.rejects(send(serializeTransaction({ ...parseTransaction(second), s: `0x${"f".repeat(64)}` })), /invalid transaction v, r, s/);
  await assert.rejects(send(await call(account, 0, { chainId: 1 })), /incorrect chain-id/);
  await send(second);
  await assert.rejects(send(second), /already known/);
  await assert.rejects(send(await call(account, 1, { maxPriorityFeePerGas: 9000n })), /tx nonce: 1, account/);
  await ranInOrder([await send(await call(account, 0)), keccak256(second)]);
});

test("a transaction has one Cosmos wrapper, and no other keeps it out", async (t) => {
  const account = fresh();
  const signed = await call(account, 0);
  const fee = { denom: "stake", amount: String(gas * fees.maxFeePerGas) };
  const rewrapped = /must be wrapped exactly/;
  const forgeries: Record<string, [Edits, RegExp]> = {
    "a timeout": [{ afterBody: timeoutIn(300) }, rewrapped],
    "the unordered flag": [{ afterBody: [...unordered, ...timeoutIn(300)] }, rewrapped],
    "an empty memo, spelled out": [{ afterBody: field(2, new Uint8Array()) }, rewrapped],
    "a fee in a second coin": [{ fee: { amount: [fee, { denom: "zzz", amount: "1" }] } }, rewrapped],
    "a memo": [{ body: { memo: "x" } }, rewrapped],
    "less gas": [{ fee: { gasLimit: 1n } }, rewrapped],
    "a lower fee": [{ fee: { amount: [{ ...fee, amount: "1" }] } }, rewrapped],
    "no fee": [{ fee: { amount: [] } }, rewrapped],
    "no extension option": [{ body: { extensionOptions: [] } }, rewrapped],
    "its fee in another coin": [{ fee: { amount: [{ ...fee, denom: "zzz" }] } }, /invalid AuthInfo Fee Amount/],
    "its fee in an invalid coin": [{ fee: { amount: [{ ...fee, denom: "!" }] } }, /malformed/],
    "nothing in it": [{ raw: "0x" }, /malformed/],
    "a fee of over 256 bits": [{ raw: await call(account, 0, { maxFeePerGas: 2n ** 255n }) }, /malformed/],
  };
  const refused = async (body: Uint8Array, why: RegExp) => {
    const answer = await net.broadcast(body);
    assert.notEqual(answer.code, 0);
    assert.match(answer.log, why);
  };
  for (const [name, [edits, why]] of Object.entries(forgeries)) {
    await t.test(name, () => refused(wrap(signed, account.address, edits), why));
  }
  const victim = fresh();
  await t.test("another's address", () => refused(wrap(signed, victim.address), /signature verification failed/));

  // The one wrapper is taken by the Cosmos route too, and the forged sender's nonce is still free.
  const sent = await net.broadcast(wrap(signed, account.address));
  assert.equal(sent.code, 0, sent.log);
  await Promise.all([place(keccak256(signed)), place(await send(await call(victim, 0)))]);
  const explained = await net.evmd<{ status: string }>("query", "fairorder", "tx", sent.hash, "--home", net.first.home);
  assert.equal(explained.status, "run");
});

test("a transaction that cannot pay in its turn costs the next one nothing", async () => {
  const [account, sponsor] = [fresh(), fresh()];
  const balance = await net.eth.getBalance({ address: account.address });
  // The first gives away what the second would send. All three get their stamps together.
  const value = (balance * 6n) / 10n;
  const third = await send(await call(account, 2));
  await send(await call(account, 1, { to: sponsor.address, value }));
  await net.receipt(await send(await call(account, 0, { to: sponsor.address, value })));
  const second = await until("the nonce is free again", async () => send(await call(account, 1)));
  await ranInOrder([second, third]);
});

test("a node that restarts keeps what it alone had", async () => {
  const others = net.nodes.slice(1).map((node) => node.name);
  await net.localnet("stop", ...others);
  const hash = await send(await call(fresh(), 0));
  await net.localnet("stop", net.first.name);
  await net.localnet("start", net.first.name, ...others);
  await place(hash);
});

test("verify passes every block", async () => {
  const calls = Number((await net.eth.call({ to: contract })).data) - 1;
  const height = await net.eth.getBlockNumber();
  await until("a later header proves that block", async () => (await net.eth.getBlockNumber()) > height + 1n);
  const report = await net.evmd<{ transactions: number }>("verify", "--node", net.first.rpc);
  assert.ok(report.transactions > calls, `it checked ${report.transactions} transactions, and the contract had ${calls} calls`);
});

test("up --reset replaces the running chain", async () => {
  await net.localnet("up", "--detach", "--reset", "--base-port", net.basePort, "--validators", "1");
  await until("the contract is gone", async () => (await net.eth.getCode({ address: contract })) === undefined);
});
