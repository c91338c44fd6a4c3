import { Comet38Client, type comet38 } from "@cosmjs/tendermint-rpc";

/** The library reads packet_data and packet_ack, which ibc-go now gives only in hex. */
function withPlainAttributes(event: comet38.Event): comet38.Event {
  const plain = event.attributes
    .filter(({ key }) => key === "packet_data_hex" || key === "packet_ack_hex")
    .map(({ key, value }) => ({ key: key.replace(/_hex$/, ""), value: Buffer.from(value, "hex").toString() }));
  return { ...event, attributes: [...event.attributes, ...plain] };
}

/** Left to choose, the library takes CometBFT 0.40 for Tendermint 0.34, and cannot read its events. */
export async function cometClient(url: string): Promise<Comet38Client> {
  const client = await Comet38Client.connect(url);
  const search = client.txSearch.bind(client);
  client.txSearch = async (params) => {
    const found = await search(params);
    return { ...found, txs: found.txs.map((tx) => ({ ...tx, result: { ...tx.result, events: tx.result.events.map(withPlainAttributes) } })) };
  };
  return client;
}
