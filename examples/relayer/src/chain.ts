import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

// The package's index requires sinon, on which it does not depend.
import { IbcClient } from "@confio/relayer/build/lib/ibcclient.js";
import { DirectSecp256k1HdWallet } from "@cosmjs/proto-signing";
import { GasPrice, SigningStargateClient } from "@cosmjs/stargate";

import { cometClient } from "./comet.js";

const binary = fileURLToPath(new URL("../../../../build/fairchaind", import.meta.url));

/** What `localnet status` prints. */
export interface Chain {
  chain_id: string;
  nodes: { rpc: string; api: string; home: string }[];
  accounts: { name: string; address: string; mnemonic: string }[];
}

/** Runs the binary, and returns what it prints. */
export async function fairchaind(...args: string[]): Promise<string> {
  if (!existsSync(binary)) {
    throw new Error(`${binary} is missing: run "make build" first`);
  }
  try {
    return (await promisify(execFile)(binary, args, { timeout: 300_000 })).stdout;
  } catch (error) {
    throw new Error((error as { stderr?: string }).stderr?.trim().replace(/^Error: /, "") || String(error));
  }
}

export async function localnet(home: string): Promise<Chain> {
  return JSON.parse(await fairchaind("localnet", "status", "--home", home, "--output", "json")) as Chain;
}

/** A relayer's account at one node. */
export async function connect(chain: Chain, name: string, node = 0): Promise<IbcClient> {
  const account = chain.accounts.find((a) => a.name === name);
  if (!account) {
    throw new Error(`${chain.chain_id} has no account named ${name}: add one to its config`);
  }
  const options = {
    gasPrice: GasPrice.fromString("0.025ufair"),
    broadcastPollIntervalMs: 200,
    estimatedBlockTime: 200,
    estimatedIndexerTime: 100,
  };
  const comet = await cometClient(chain.nodes[node]!.rpc);
  const wallet = await DirectSecp256k1HdWallet.fromMnemonic(account.mnemonic, { prefix: "fair" });
  const signing = await SigningStargateClient.createWithSigner(comet, wallet, options);
  // Its constructor is private, and its own way to connect takes no client.
  const client = Reflect.construct(IbcClient, [signing, comet, account.address, chain.chain_id, options]) as IbcClient;
  // For an unordered channel ibc-go gives the next sequence as 0, and then refuses 0 in a timeout.
  const timeOut = client.timeoutPackets.bind(client);
  client.timeoutPackets = (packets, proofs, sequences, height) => timeOut(packets, proofs, sequences.map((next) => next || 1n), height);
  return client;
}
