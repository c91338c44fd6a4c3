import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

import { type Hash, type LocalAccount, createWalletClient, defineChain, http, publicActions } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";

export const chain = defineChain({
  id: 262144,
  name: "evm",
  nativeCurrency: { name: "Coin", symbol: "COIN", decimals: 18 },
  rpcUrls: { default: { http: [] } },
});

/** Well over the base fee, which starts at 100 and falls. */
export const fees = { maxFeePerGas: 10_000n, maxPriorityFeePerGas: 0n };

export async function until<T>(what: string, get: () => Promise<T | false | null | undefined>): Promise<T> {
  let failure: unknown;
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(20)) {
    const value = await get().catch((error: unknown) => void (failure = error));
    if (value) {
      return value;
    }
  }
  throw new Error(`gave up waiting until ${what}`, { cause: failure });
}

function connect(rpc: string) {
  const url = new URL(rpc);
  url.port = String(Number(url.port) + 3);
  return createWalletClient({ chain, transport: http(url.href, { retryCount: 0, timeout: 60_000 }), cacheTime: 0 }).extend(publicActions);
}

interface Node {
  name: string;
  home: string;
  rpc: string;
  eth: ReturnType<typeof connect>;
}

/** Four real validators on loopback, run by the binary that $EVMD names. */
export class Network {
  readonly #folder = mkdtempSync(join(tmpdir(), "fairchain-evm-"));
  readonly #home = join(this.#folder, "net");
  /** Below the ephemeral ports, and away from those of the other tests. */
  readonly basePort = String(19_000 + 50 * (process.pid % 10));
  nodes: Node[] = [];

  get first(): Node {
    return this.nodes[0]!;
  }

  get eth(): Node["eth"] {
    return this.first.eth;
  }

  async #run(args: string[]): Promise<string> {
    const options = { env: { ...process.env, HOME: this.#folder }, timeout: 240_000 };
    return (await promisify(execFile)(process.env.EVMD ?? "evmd", args, options)).stdout;
  }

  async evmd<T>(...args: string[]): Promise<T> {
    return JSON.parse(await this.#run([...args, "--output", "json"])) as T;
  }

  localnet(...args: string[]): Promise<string> {
    return this.#run(["localnet", ...args, "--home", this.#home]);
  }

  async up(): Promise<void> {
    await this.localnet("up", "--detach", "--base-port", this.basePort);
    const { nodes } = await this.evmd<{ nodes: Omit<Node, "eth">[] }>("localnet", "status", "--home", this.#home);
    this.nodes = nodes.map((node) => ({ ...node, eth: connect(node.rpc) }));
  }

  async down(): Promise<void> {
    await this.localnet("down").catch(console.error);
    rmSync(this.#folder, { recursive: true });
  }

  /** Makes Ethereum accounts, and pays each by one Cosmos transaction. */
  async fund(count: number): Promise<LocalAccount[]> {
    const accounts = Array.from({ length: count }, () => privateKeyToAccount(generatePrivateKey()));
    const amount = 10_000_000_000n;
    const addresses = accounts.map((account) => account.address);
    await this.cosmosTx("bank", "multi-send", "erin", ...addresses, `${amount}stake`, "--gas", "2000000");
    for (const node of this.nodes) {
      await until("the accounts have their coins", async () => (await node.eth.getBalance({ address: addresses[0]! })) === amount);
    }
    return accounts;
  }

  async cosmosTx(...args: string[]): Promise<string> {
    const sent = await this.evmd<{ code: number; raw_log: string; txhash: string }>("tx", ...args, "--home", this.first.home, "--yes");
    if (sent.code !== 0) {
      throw new Error(sent.raw_log);
    }
    return sent.txhash;
  }

  /** Sends bytes the way that a Cosmos client does. */
  async broadcast(body: Uint8Array, node = this.first): Promise<{ code: number; log: string; hash: string }> {
    const request = { jsonrpc: "2.0", id: 1, method: "broadcast_tx_sync", params: { tx: Buffer.from(body).toString("base64") } };
    const response = await fetch(node.rpc, { method: "POST", body: JSON.stringify(request), signal: AbortSignal.timeout(60_000) });
    const answer = (await response.json()) as { result?: { code: number; log: string; hash: string } };
    if (!answer.result) {
      throw new Error(JSON.stringify(answer));
    }
    return answer.result;
  }

  /** Unlike viem's own wait, this takes no other transaction for a replacement. */
  receipt(hash: Hash, node = this.first) {
    return until(`${hash} has a receipt`, () => node.eth.getTransactionReceipt({ hash }));
  }
}
