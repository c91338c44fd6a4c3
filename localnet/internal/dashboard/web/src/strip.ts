import type { Block } from "./api.js";
import { endings } from "./block.js";
import { html, part, pill } from "./dom.js";
import { blockLink } from "./route.js";
import { count } from "./words.js";

export const stripBlocks = 60;

const status = html("span", { class: "row end" });
const strip = html("div", { class: "strip" });
const bars = new Map<string, HTMLElement>();
let wasLive: boolean | undefined;

/** Shows recent blocks, oldest first. A bar outlives each update, so that a click on it is not lost. */
export function showStrip(blocks: Block[], shown: number, live: boolean): void {
  if (!strip.isConnected) {
    part("blocks").append(html("div", { class: "row" }, html("h2", {}, "Blocks"), pill("run"), pill("queued"), status), strip);
  }
  if (live !== wasLive) {
    wasLive = live;
    status.replaceChildren(live ? html("span", { class: "faint small" }, "Following the latest block with transactions") : html("a", { href: "#" }, "Follow live"));
  }
  for (const [height, bar] of bars) {
    if (blocks.some((block) => block.height === height)) continue;
    bar.remove();
    bars.delete(height);
  }
  const most = Math.max(4, ...blocks.map((block) => block.ran + block.queued));
  blocks.forEach((block, i) => {
    const bar = bars.get(block.height) ?? newBar(block);
    if (strip.children.item(i) !== bar) strip.insertBefore(bar, strip.children.item(i));
    bar.ariaCurrent = Number(block.height) === shown ? "true" : null;
    bar.querySelectorAll("span").forEach((span, j) => {
      const n = j === 0 ? block.ran : block.queued;
      span.style.height = n === 0 ? "0" : `${Math.max((100 * n) / most, 6)}%`;
    });
  });
}

function newBar(block: Block): HTMLElement {
  const odd = block.ending !== "full" && Object.hasOwn(endings, block.ending) && endings[block.ending];
  const title = `Block ${block.height}: ${count(block.ran, "transaction")} run, ${block.queued} queued${odd ? `; ${odd}` : ""}`;
  const bar = html("a", { href: blockLink(block.height), title, "aria-label": title, class: odd && "odd" },
    html("span", { class: "run" }), html("span", { class: "queued" }));
  bars.set(block.height, bar);
  return bar;
}
