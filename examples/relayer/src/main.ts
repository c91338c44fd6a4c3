// Opens a transfer channel between two running localnets, and relays until Ctrl-C.
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import type { RelayedHeights } from "@confio/relayer";

import { connect, localnet } from "./chain.js";
import { openChannel } from "./channel.js";

const account = "heidi";

async function main(homes: string[]): Promise<never> {
  // npm runs a script in the package's folder, and INIT_CWD is the user's.
  const [a, b] = await Promise.all(homes.map((home) => localnet(resolve(process.env.INIT_CWD ?? ".", home))));
  if (!a || !b || homes.length > 2) {
    throw new Error("give the homes of two localnets, as in: npm start -- HOME_A HOME_B");
  }
  if (a.chain_id === b.chain_id) {
    throw new Error(`both chains are ${a.chain_id}: give one another genesis.chain_id in its config`);
  }
  console.error(`Opening a channel as ${account}, which takes a minute or two.`);
  const { link, A, B } = await openChannel(await connect(a, account), await connect(b, account));
  console.log(`Relaying between ${A} of ${a.chain_id} and ${B} of ${b.chain_id}.`);
  for (let done: RelayedHeights = {}; ; await sleep(1000)) {
    // A packet with under five blocks or seconds left would time out on its way.
    done = await link.checkAndRelayPacketsAndAcks(done, 5, 5).catch((error: Error) => {
      console.error(`Trying again: ${error.message}`);
      return done;
    });
  }
}

await main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
