import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import type { IbcClient } from "@confio/relayer";

import { type Chain, connect, fairchaind, localnet } from "../src/chain.js";

// Below the ephemeral ports, and away from those of the other tests.
let nextPort = 31_000 + 300 * (process.pid % 3);

export async function until(what: string, holds: () => Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + 120_000; !(await holds()); await sleep(20)) {
    if (Date.now() > deadline) {
      throw new Error(`gave up waiting until ${what}`);
    }
  }
}

/** Four real validators on loopback. */
export class Network {
  readonly #folder = mkdtempSync(join(tmpdir(), "fairchain-ibc-"));
  readonly home = join(this.#folder, "net");
  chain!: Chain;
  /** The account "user", at each node. */
  nodes: IbcClient[] = [];

  constructor(
    readonly name: string,
    private readonly mempool: "app" | "flood",
    private readonly flags: string[],
  ) {}

  get user(): IbcClient {
    return this.nodes[0]!;
  }

  async up(): Promise<void> {
    const validators = ["v0", "v1", "v2", "v3"];
    const config = {
      accounts: [...validators, "user", "opener0", "opener1", "first", "second"].map((name) => ({ name, coins: ["1000000000000ufair"] })),
      validators: validators.map((name) => ({
        name,
        bonded: "100000000ufair",
        config: { mempool: { type: this.mempool }, consensus: { timeout_commit: "500ms" } },
      })),
      genesis: { chain_id: `${this.name}-1` },
    };
    const file = join(this.#folder, "config.yml");
    writeFileSync(file, JSON.stringify(config));
    const port = String((nextPort += 100) - 100);
    await fairchaind("localnet", "up", "--detach", "--home", this.home, "--config", file, "--base-port", port, ...this.flags);
    this.chain = await localnet(this.home);
    this.nodes = await Promise.all(this.chain.nodes.map((_, i) => connect(this.chain, "user", i)));
  }

  async down(): Promise<void> {
    await fairchaind("localnet", "down", "--home", this.home).catch(console.error);
    rmSync(this.#folder, { recursive: true });
  }

  async balance(address: string, denom = "ufair"): Promise<number> {
    return Number((await this.user.query.bank.balance(address, denom)).amount);
  }

  /** How many transactions each node's mempool holds. */
  pending(): Promise<number[]> {
    return Promise.all(this.nodes.map(async (node) => (await node.tm.numUnconfirmedTxs()).total));
  }

  /** Waits until every node has so many more blocks than the first has now. */
  async blocks(count: number): Promise<void> {
    const height = (await this.user.currentHeight()) + count;
    for (const node of this.nodes) {
      await until(`${this.name} is at height ${height}`, async () => (await node.tm.abciInfo()).lastBlockHeight! >= height);
    }
  }

  /** Waits until all that was sent has run or been dropped. */
  async settle(): Promise<void> {
    await until(`nothing is pending on ${this.name}`, async () => (await this.pending()).every((count) => count === 0));
    await this.blocks(3); // what has left the mempools may still be in the queue
  }
}
