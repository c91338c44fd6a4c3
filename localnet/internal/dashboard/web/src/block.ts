import type { Block, Ordering, Row, Tx } from "./api.js";
import { cells, html, pill, quoted, show, table, type Child } from "./dom.js";
import { blockLink, txLink } from "./route.js";
import { timeline, type Listed } from "./timeline.js";
import { clock, count, hue, outcomeOf, sentence, short } from "./words.js";

/** How many transactions the timeline has room for. */
export const pageSize = 32;

export const endings: Record<string, string> = {
  full: "full",
  missing: "ended at a missing body",
  early: "ended early",
  "no-evidence": "too few reports",
  fallback: "fallback",
};

export function orderingPills(o: Ordering): Child[] {
  return [o.arrival_rule && pill(o.arrival_rule === "none" ? "no arrival rule" : o.arrival_rule, "on"), o.shuffle && pill("shuffle", "on"), o.blind && pill("blind", "on")];
}

/** With a chosen transaction, the timeline closes in on it and its nearest rival. */
export function showBlock(block: Block, chosen?: string): void {
  const listed = block.transactions.map((row, i) => ({ row, position: block.offset + i }));
  const drawn = chosen ? closeUp(listed, chosen) : listed;
  const chart = timeline(block, drawn, chosen);
  show("block",
    heading(block, chosen !== undefined),
    html("p", { class: "faint small" }, ...facts(block)),
    block.note && html("p", {}, sentence(block.note)),
    chart && html("div", { class: "scroll" }, chart),
    listed.length === 0 ? html("p", { class: "faint" }, "No transactions. Send one, or run a race.") : rows(block, listed, chosen),
    !chosen && pager(block));
}

function closeUp(listed: Listed[], chosen: string): Listed[] {
  const own = listed.find(({ row }) => row.hash === chosen && !row.from_queue);
  if (!own || own.row.agreed_ms === "0") return listed;
  const gap = ({ row }: Listed) => Math.abs(Number(row.agreed_ms) - Number(own.row.agreed_ms));
  const nearest = Math.min(...listed.filter((item) => item !== own && item.row.place > 0).map(gap));
  return listed.filter((item) => item.row.place > 0 && gap(item) <= 2 * nearest + 2);
}

function heading(block: Block, closeUp: boolean): HTMLElement {
  const height = Number(block.height);
  const ending = Object.hasOwn(endings, block.ending) && endings[block.ending];
  return html("div", { class: "row" },
    html("h2", {}, `Block ${height}`),
    ...orderingPills(block),
    ending && pill(ending, "odd"),
    block.stalled && pill("stalled", "odd"),
    html("span", { class: "end" }),
    closeUp && html("a", { href: blockLink(height) }, "Show the whole block"),
    !closeUp && height > 1 && html("a", { href: blockLink(height - 1) }, "← Earlier"),
    !closeUp && html("a", { href: blockLink(height + 1) }, "Later →"));
}

function facts(block: Block): Child[] {
  const reports = block.reports.filter((report) => !report.flaw).length;
  const notes = [
    `${clock(block.time_ms)} UTC`,
    block.arrival_rule !== "none" && block.reports.length > 0 && `${reports} of ${count(block.reports.length, "validator")} reported`,
    `${block.ran} run`,
    block.queued > 0 && `${block.queued} queued`,
    ...block.beacon_rounds.map((round) => `shuffled by beacon round ${round}`),
  ];
  return ["Proposed by ", quoted(block.proposer_moniker || short(block.proposer)), ...notes.map((note) => note && ` · ${note}`)];
}

function rows(block: Block, listed: Listed[], chosen?: string): HTMLElement {
  const timed = block.arrival_rule === "median";
  return table(["Place", timed ? "Agreed time" : "Group", "Transaction", "Signer", "Outcome", "Notes"], listed.map(({ row, position }) =>
    html("tr", { "aria-current": row.hash === chosen && "true" },
      html("td", {}, html("span", { class: `swatch ${row.arrivals.length > 0 ? hue(position) : ""}` }), row.place > 0 ? String(row.place) : "–"),
      ...cells(
        row.place === 0 ? "–" : timed ? clock(row.agreed_ms) : String(row.group),
        html("a", { href: txLink(row.carrier_hash || row.hash) }, html("code", {}, short(row.hash) || "sealed")),
        html("code", { class: "faint", title: row.signer }, row.signer && `…${row.signer.slice(-6)}`),
        pill(outcomeOf(row))),
      html("td", { class: "why small" }, row.memo && quoted(row.memo), " ", html("span", { class: "faint", title: row.reason }, notes(row))))));
}

function notes(row: Row): string {
  const origin = row.carrier_hash ? `opened from carrier ${short(row.carrier_hash)}` : row.from_queue && "from the queue";
  // The SDK ends a failure's log with its most general cause.
  const reason = row.code === 0 ? row.reason : row.reason.split(": ").at(-1);
  const treatment = row.skipped_evidence ? "skipped evidence" : row.delay_ms > 0 && `delayed ${row.delay_ms} ms by its class`;
  return [row.carrier && "carrier", origin, treatment, reason].filter(Boolean).join("; ");
}

function pager({ height, offset, total, transactions }: Block): Child {
  const end = offset + transactions.length;
  return (offset > 0 || end < total) && html("div", { class: "row gap" },
    html("span", { class: "faint" }, `${Math.min(offset + 1, end)} to ${end} of ${total}`),
    offset > 0 && html("a", { href: blockLink(height, offset - pageSize) }, "← Previous"),
    end < total && html("a", { href: blockLink(height, end) }, "Next →"));
}

export function showTx(tx: Tx): void {
  const where = tx.status === "run" ? `, entry ${tx.index}` : "";
  show("tx",
    html("div", { class: "row" },
      html("h2", {}, "Transaction"),
      pill(outcomeOf({ outcome: tx.status, code: tx.code })),
      tx.height !== "0" && html("a", { href: blockLink(tx.height) }, `block ${tx.height}${where}`),
      html("a", { class: "end", href: "#" }, "Close")),
    html("p", {}, html("code", {}, tx.hash || "sealed, and not read")),
    tx.carrier_hash && html("p", { class: "faint small" }, "in carrier ", html("code", {}, tx.carrier_hash)),
    html("p", {}, sentence(tx.reason)));
}

export function showProblem(id: "tx" | "block", title: string, message: string): void {
  show(id,
    html("div", { class: "row" }, html("h2", {}, title), html("a", { class: "end", href: "#" }, "Close")),
    html("p", { class: "error" }, message));
}
