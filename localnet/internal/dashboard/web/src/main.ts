// The page polls. One loop does all the asking, so answers never arrive out of turn.
import { api, type Block, type Tx } from "./api.js";
import { pageSize, showBlock, showProblem, showTx } from "./block.js";
import { showChain } from "./chain.js";
import { part, show } from "./dom.js";
import { offerRace } from "./race.js";
import { blockLink, currentRoute, txLink, type Route } from "./route.js";
import { showStrip, stripBlocks } from "./strip.js";
import { messageOf } from "./words.js";

const pollMs = 500;
/** How many older blocks one turn fetches, so that opening the page is no burden to the node. */
const backfill = 10;

/** Summaries of the latest blocks, by height. */
const recent = new Map<number, Block>();
/** What the main part shows, if it can no longer change. */
let settled = "";
let shownHeight = 0;
let wake = () => {};

async function followChain(): Promise<void> {
  const chain = await api.chain();
  const latest = Number(chain.latest.height);
  // A chain that was reset has other blocks at the heights that we know.
  if ([...recent.keys()].some((height) => height > latest + 5)) {
    recent.clear();
    settled = "";
  }
  recent.set(latest, chain.latest);
  for (const height of recent.keys()) if (height <= latest - stripBlocks) recent.delete(height);
  showChain(chain);
  if (chain.can_race) offerRace();
  for (let height = latest - 1, asked = 0; height > Math.max(latest - stripBlocks, 0) && asked < backfill; height--) {
    if (recent.has(height)) continue;
    const block = await api.block(height, 0, 1).catch(() => undefined);
    if (!block) break; // pruned, or the node is busy
    recent.set(height, block);
    asked++;
  }
}

function blocks(): Block[] {
  return [...recent.values()].sort((a, b) => Number(a.height) - Number(b.height));
}

/** An idle chain's empty blocks would wipe out the last one worth a look. */
function liveHeight(): number {
  const all = blocks();
  return Number((all.findLast((block) => block.total > 0) ?? all.at(-1))?.height ?? 0);
}

async function followRoute(route: Route): Promise<void> {
  const target = route.kind === "live" ? { kind: "block" as const, height: liveHeight(), offset: 0 } : route;
  const name = JSON.stringify(target);
  if (name === settled) return;
  settled = "";
  try {
    if (target.kind === "block") {
      display(await api.block(target.height, target.offset, pageSize));
      show("tx");
      settled = name;
    } else if (await followTx(await api.tx(target.hash))) {
      settled = name;
    }
  } catch (error) {
    show(target.kind === "tx" ? "block" : "tx");
    showProblem(target.kind, target.kind === "tx" ? "Transaction" : `Block ${target.height}`, messageOf(error));
    shownHeight = 0;
  }
}

/** Shows a transaction among its neighbours, and says whether its story has ended. */
async function followTx(tx: Tx): Promise<boolean> {
  const page = tx.ordered_by;
  const block = page && (await api.block(Number(page.height), page.offset, page.transactions.length + 2));
  showTx(tx);
  if (block) display(block, tx.carrier_hash || tx.hash);
  else show("block");
  return tx.status === "run" || tx.status === "dropped";
}

function display(block: Block, chosen?: string): void {
  shownHeight = Number(block.height);
  showBlock(block, chosen);
}

async function turn(): Promise<void> {
  try {
    await followChain();
    show("trouble");
    await followRoute(currentRoute());
    showStrip(blocks(), shownHeight, currentRoute().kind === "live");
  } catch (error) {
    show("trouble", `${messageOf(error)} Trying again.`);
  }
}

part("search").addEventListener("submit", (event) => {
  event.preventDefault();
  const wanted = (part("wanted") as HTMLInputElement).value.trim();
  location.hash = wanted === "" ? "" : /^\d{1,15}$/.test(wanted) ? blockLink(wanted) : txLink(wanted);
});
addEventListener("hashchange", () => wake());

for (;;) {
  const woken = new Promise<void>((resolve) => (wake = resolve));
  if (!document.hidden) await turn();
  await Promise.race([woken, new Promise((resolve) => setTimeout(resolve, pollMs))]);
}
