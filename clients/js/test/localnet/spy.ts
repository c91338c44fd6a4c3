import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { TestContext } from "node:test";

/** Gives the result of a call, or undefined to leave it to the real node. */
export type Lie = (method: string, params: Record<string, any>, truth: () => Promise<any>) => unknown;

/** A node that records all that it is sent, and may lie. A real one is behind it. */
export interface Spy {
  readonly url: string;
  lie?: Lie;
  /** Whether a request held these bytes: as they are, in hex or in base64. */
  heard(what: string | Uint8Array): boolean;
}

export async function spy(t: TestContext, behind: string): Promise<Spy> {
  const requests: Buffer[] = [];
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const words = body.match(/[A-Za-z0-9+/]{16,}=*/g) ?? [];
    requests.push(Buffer.from(body), ...words.flatMap((word) => [Buffer.from(word, "hex"), Buffer.from(word, "base64")]));
    const ask = async () => (await fetch(behind, { method: "POST", body })).json();
    try {
      const { id, method, params } = JSON.parse(body);
      const result = await node.lie?.(method, params, async () => (await ask()).result);
      response.end(JSON.stringify(result === undefined ? await ask() : { jsonrpc: "2.0", id, result }));
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  const node: Spy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    heard: (what) => requests.some((request) => request.includes(Buffer.from(what))),
  };
  return node;
}
