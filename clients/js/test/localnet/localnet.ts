import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { DirectSecp256k1HdWallet } from "@cosmjs/proto-signing";

import type { Sender } from "../../src/index.js";
import { repositoryRoot } from "../vectors.js";

const binary = join(repositoryRoot, "build/fairchaind");

interface Status {
  nodes: { rpc: string }[];
  accounts: { address: string; mnemonic: string }[];
}

/** Four real validators on loopback. */
export class Localnet {
  readonly #folder = mkdtempSync(join(tmpdir(), "fairorder-localnet-"));
  #status: Status = { nodes: [], accounts: [] };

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

  async account(index: number): Promise<Sender> {
    const { address, mnemonic } = this.#status.accounts[index]!;
    return { address, signer: await DirectSecp256k1HdWallet.fromMnemonic(mnemonic, { prefix: "fair" }) };
  }

  #run(...args: string[]): string {
    return execFileSync(binary, ["localnet", ...args, "--home", join(this.#folder, "net")], { encoding: "utf8", stdio: "pipe" });
  }
}
