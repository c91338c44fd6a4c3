import { api } from "./api.js";
import { pageSize, showBlock, showProblem, showTx } from "./block.js";
import { showChain } from "./chain.js";
import { part, show } from "./dom.js";
import { offerRace } from "./race.js";
import { blockLink, currentRoute, txLink } from "./route.js";
import { showStrip, stripBlocks } from "./strip.js";
import { messageOf } from "./words.js";
const pollMs = 500;
const backfill = 10;
const recent = new Map();
let settled = "";
let shownHeight = 0;
let wake = () => { };
async function followChain() {
    const chain = await api.chain();
    const latest = Number(chain.latest.height);
    if ([...recent.keys()].some((height) => height > latest + 5)) {
        recent.clear();
        settled = "";
    }
    recent.set(latest, chain.latest);
    for (const height of recent.keys())
        if (height <= latest - stripBlocks)
            recent.delete(height);
    showChain(chain);
    if (chain.can_race)
        offerRace();
    for (let height = latest - 1, asked = 0; height > Math.max(latest - stripBlocks, 0) && asked < backfill; height--) {
        if (recent.has(height))
            continue;
        const block = await api.block(height, 0, 1).catch(() => undefined);
        if (!block)
            break;
        recent.set(height, block);
        asked++;
    }
}
function blocks() {
    return [...recent.values()].sort((a, b) => Number(a.height) - Number(b.height));
}
function liveHeight() {
    const all = blocks();
    return Number((all.findLast((block) => block.total > 0) ?? all.at(-1))?.height ?? 0);
}
async function followRoute(route) {
    const target = route.kind === "live" ? { kind: "block", height: liveHeight(), offset: 0 } : route;
    const name = JSON.stringify(target);
    if (name === settled)
        return;
    settled = "";
    try {
        if (target.kind === "block") {
            display(await api.block(target.height, target.offset, pageSize));
            show("tx");
            settled = name;
        }
        else if (await followTx(await api.tx(target.hash))) {
            settled = name;
        }
    }
    catch (error) {
        show(target.kind === "tx" ? "block" : "tx");
        showProblem(target.kind, target.kind === "tx" ? "Transaction" : `Block ${target.height}`, messageOf(error));
        shownHeight = 0;
    }
}
async function followTx(tx) {
    const page = tx.ordered_by;
    const block = page && (await api.block(Number(page.height), page.offset, page.transactions.length + 2));
    showTx(tx);
    if (block)
        display(block, tx.carrier_hash || tx.hash);
    else
        show("block");
    return tx.status === "run" || tx.status === "dropped";
}
function display(block, chosen) {
    shownHeight = Number(block.height);
    showBlock(block, chosen);
}
async function turn() {
    try {
        await followChain();
        show("trouble");
        await followRoute(currentRoute());
        showStrip(blocks(), shownHeight, currentRoute().kind === "live");
    }
    catch (error) {
        show("trouble", `${messageOf(error)} Trying again.`);
    }
}
part("search").addEventListener("submit", (event) => {
    event.preventDefault();
    const wanted = part("wanted").value.trim();
    location.hash = wanted === "" ? "" : /^\d{1,15}$/.test(wanted) ? blockLink(wanted) : txLink(wanted);
});
addEventListener("hashchange", () => wake());
for (;;) {
    const woken = new Promise((resolve) => (wake = resolve));
    if (!document.hidden)
        await turn();
    await Promise.race([woken, new Promise((resolve) => setTimeout(resolve, pollMs))]);
}
