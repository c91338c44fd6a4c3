import assert from "node:assert/strict";
import { createHash } from "node:crypto";

import type { Endpoint } from "@confio/relayer";
import type { Packet } from "cosmjs-types/ibc/core/channel/v1/channel.js";
import type { Height } from "cosmjs-types/ibc/core/client/v1/client.js";

import type { Channel } from "../src/channel.js";
import type { Network } from "./network.js";

/** One direction of a channel, with the count of ufair that should have crossed it. */
export class Route {
  crossed = 0;
  readonly source: Endpoint;
  readonly target: Endpoint;
  readonly sourceChannel: string;
  readonly targetChannel: string;

  constructor(
    readonly from: Network,
    readonly to: Network,
    readonly channel: Channel,
    readonly side: "A" | "B",
  ) {
    const other = side === "A" ? "B" : "A";
    [this.source, this.target] = [channel.link[`end${side}`], channel.link[`end${other}`]];
    [this.sourceChannel, this.targetChannel] = [channel[side], channel[other]];
  }

  /** What the source's ufair is called on the target. */
  get voucher(): string {
    return `ibc/${createHash("sha256").update(`transfer/${this.targetChannel}/ufair`).digest("hex").toUpperCase()}`;
  }

  /** Sends so many packets of 1,000ufair in one transaction, and returns once they can be proved. */
  async send(count: number, blocksToLive = 100_000): Promise<Packet[]> {
    const value = {
      sourcePort: "transfer",
      sourceChannel: this.sourceChannel,
      token: { denom: "ufair", amount: "1000" },
      sender: this.from.user.senderAddress,
      receiver: this.to.user.senderAddress,
      timeoutHeight: await this.to.user.timeoutHeight(blocksToLive),
    };
    const { height } = await this.from.user.sendMultiMsg(Array(count).fill({ typeUrl: "/ibc.applications.transfer.v1.MsgTransfer", value }));
    this.crossed += 1000 * count;
    await this.from.blocks(2);
    const sent = await this.source.querySentPackets({ minHeight: height, maxHeight: height });
    assert.equal(sent.length, count);
    return sent.map(({ packet }) => packet);
  }

  proof(packet: Packet, height: Height): Promise<Uint8Array> {
    return this.source.client.getPacketProof(packet, height);
  }

  async escrowed(): Promise<number> {
    const path = `/ibc/apps/transfer/v1/channels/${this.sourceChannel}/ports/transfer/escrow_address`;
    const answer = (await (await fetch(this.from.chain.nodes[0]!.api + path)).json()) as { escrow_address: string };
    return this.from.balance(answer.escrow_address);
  }

  /** Each coin in escrow has exactly one voucher, which the receiver holds. */
  async requireBalanced(): Promise<void> {
    const found = {
      escrowed: await this.escrowed(),
      minted: Number((await this.to.user.query.bank.supplyOf(this.voucher)).amount),
      received: await this.to.balance(this.to.user.senderAddress, this.voucher),
    };
    assert.deepEqual(found, { escrowed: this.crossed, minted: this.crossed, received: this.crossed });
  }
}
