import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { Secp256k1HdWallet } from "@cosmjs/amino";
import { DirectSecp256k1HdWallet } from "@cosmjs/proto-signing";

import type { Sender } from "../../src/index.js";
import { repositoryRoot } from "../vectors.js";

const binary = join(repositoryRoot, "build/fairchaind");

interface Status {
  chain_id: string;
  nodes: { rpc: string; home: string }[];
  gateway?: { rpc: string; api: string };
  accounts: { name: string; address: string; mnemonic: string }[];
}

/** Four real validators on loopback. */
export class Localnet {
  readonly #folder = mkdtempSync(join(tmpdir(), "fairorder-localnet-"));
  #status: Status = { chain_id: "", nodes: [], accounts: [] };

  up(...flags: string[]): void {
    if (!existsSync(binary)) {
      throw new Error(`${binary} is missing: run "make build" first`);
    }
    // Away from the default ports, where a developer's own localnet may be, and below the ephemeral ones.
    const basePort = 21_000 + 100 * (process.pid % 50);
    this.#run("up", "--detach", "--base-port", String(basePort), ...flags);
    this.#status = JSON.parse(this.#run("status", "--output", "json")) as Status;
  }

  down(): void {
    if (this.#status.nodes.length > 0) {
      this.#run("down");
    }
    rmSync(this.#folder, { recursive: true });
  }

  stop(node: number): void {
    this.#run("stop", `node${node}`);
  }

  rpc(node: number): string {
    return this.#status.nodes[node]!.rpc;
  }

  get status(): Status {
    return this.#status;
  }

  /** Runs `fairchaind gateway` in node0's home, and returns once it serves. */
  async gateway(...flags: string[]): Promise<{ rpc: string; deposit: number; stop(): Promise<unknown> }> {
    const ports = ["--rpc-address", "127.0.0.1:0", "--api-address", "127.0.0.1:0"];
    const child = spawn(binary, ["gateway", "--home", this.#status.nodes[0]!.home, "--output", "json", ...ports, ...flags]);
    let log = "";
    child.stderr.on("data", (text) => (log += text));
    const closed = once(child, "close");
    const [line] = await Promise.race([once(child.stdout, "data"), closed.then(() => Promise.reject(new Error(log)))]);
    return { ...JSON.parse(String(line)), stop: () => (child.kill(), closed) };
  }

  async aminoAccount(index: number): Promise<{ address: string; signer: Secp256k1HdWallet }> {
    const { address, mnemonic } = this.#status.accounts[index]!;
    return { address, signer: await Secp256k1HdWallet.fromMnemonic(mnemonic, { prefix: "fair" }) };
  }

  async account(index: number): Promise<Sender> {
    const { address, mnemonic } = this.#status.accounts[index]!;
    return { address, signer: await DirectSecp256k1HdWallet.fromMnemonic(mnemonic, { prefix: "fair" }) };
  }

  #run(...args: string[]): string {
    return execFileSync(binary, ["localnet", ...args, "--home", join(this.#folder, "net")], { encoding: "utf8", stdio: "pipe" });
  }
}
