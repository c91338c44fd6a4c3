import type { IbcClient } from "@confio/relayer";
import { Link } from "@confio/relayer/build/lib/link.js";
import { Order } from "cosmjs-types/ibc/core/channel/v1/channel.js";

/** A transfer channel, and its name on each of the link's two chains. */
export interface Channel {
  link: Link;
  A: string;
  B: string;
}

/** Makes two clients, a connection and a channel. */
export async function openChannel(a: IbcClient, b: IbcClient): Promise<Channel> {
  const link = await Link.createWithNewConnections(a, b);
  const { src, dest } = await link.createChannel("A", "transfer", "transfer", Order.ORDER_UNORDERED, "ics20-1");
  return { link, A: src.channelId, B: dest.channelId };
}
