import { orderingPills } from "./block.js";
import { cells, html, pill, quoted, show, table } from "./dom.js";
import { blockLink } from "./route.js";
import { count, sentence } from "./words.js";
export function showChain(chain) {
    const { shuffle, blind } = chain.params.params;
    show("chain", html("span", {}, quoted(chain.chain_id), ` at height ${chain.latest.height}`), ...orderingPills(chain.params.params), html("span", { class: "faint small", title: chain.node }, "as ", quoted(chain.moniker), " sees it"));
    show("queue", html("h2", {}, "Queue"), ...queue(chain.queue, shuffle || blind));
    show("key", ...key(chain.key));
    show("duties", ...(chain.duties ? duties(chain.duties) : []));
}
const dutyRows = 12;
function duties({ validators, window_blocks }) {
    const missing = validators.filter((v) => v.missed_blocks > 0).sort((a, b) => b.missed_blocks - a.missed_blocks);
    const rows = missing.slice(0, dutyRows).map((v) => html("tr", {}, ...cells(quoted(v.moniker || v.operator_address), ...[v.missed_reports, v.missed_shares, v.batches_left_shut].map(String))));
    return [
        html("h2", {}, "Missed duties"),
        rows.length > 0 && table(["Validator", "Reports", "Shares", "Openings"], rows),
        html("p", { class: "faint small" }, `${missing.length} of ${count(validators.length, "validator")} missed any in the last ${count(window_blocks, "block")}.`),
    ];
}
function queue({ batches, open, held, shut_blocks }, used) {
    if (batches.length + open + held === 0) {
        return [html("p", { class: "faint" }, used ? "Nothing waits." : "Not in use: shuffle and blind are off.")];
    }
    return [
        batches.length > 0 && table(["Batch of", "Plain", "Sealed"], batches.map((batch) => html("tr", {}, ...cells(html("a", { href: blockLink(batch.height) }, `block ${batch.height}`), String(batch.plain), String(batch.sealed))))),
        shut_blocks > 2 && html("p", { class: "error" }, `The oldest batch has stayed shut for ${shut_blocks} blocks.`),
        open > 0 && html("p", {}, `${open} opened, waiting for room.`),
        held > 0 && html("p", {}, `${held} opened, waiting for an earlier sequence.`),
    ];
}
function key({ key, members, attempt, missing }) {
    const phase = attempt?.phase.split("_").at(-1)?.toLowerCase();
    return [
        html("div", { class: "row" }, html("h2", {}, "Threshold key"), key && pill("live", "run"), attempt && pill("in the making", "odd")),
        !key && !attempt && html("p", { class: "faint" }, "None. The validators make one when shuffle or blind is on."),
        key && html("p", {}, `Key ${key.id}, since block ${key.since_height}. It takes ${key.threshold} of ${count(key.total_shares, "share")}, held by ${count(members.length, "validator")}.`),
        attempt && html("p", {}, `Key ${attempt.id} is in phase “${phase}”. ${sentence(attempt.reason)}`),
        missing.length > 0 && html("p", { class: "error small" }, `${attempt ? "Waiting for" : "Without their shares"}: ${missing.map((name) => `…${name.slice(-6)}`).join(", ")}`),
    ];
}
