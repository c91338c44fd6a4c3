// The timeline has a lane for each validator. A thread joins one transaction's
// arrivals, and leads to the place that the rule gave it.
import type { Arrival, Block, Report, Row } from "./api.js";
import { svg } from "./dom.js";
import { txLink } from "./route.js";
import { clock, count, hue, short } from "./words.js";

const width = 900;
const left = 128;
const right = width - 24;
const top = 38;
const laneGap = 30;
const maxLanes = 12;

/** A row, and its position in the block's whole list. */
export interface Listed { row: Row; position: number }

interface Layout {
  timed: boolean;
  lanes: Report[];
  low: number;
  high: number;
  agreedY: number;
  orderY: number;
  ordered: Row[];
}

export function timeline(block: Block, listed: Listed[], chosen?: string): SVGElement | undefined {
  const drawn = listed.filter(({ row }) => row.arrivals.length > 0);
  if (drawn.length === 0) return undefined;
  const layout = lay(block, drawn.map(({ row }) => row));
  const label = "Each validator's arrivals, and the order that followed";
  return svg("svg", { class: "timeline", viewBox: `0 0 ${width} ${layout.orderY + 32}`, role: "group", "aria-label": label },
    ...axis(layout),
    ...layout.lanes.flatMap((report, i) => lane(layout, report, laneY(i))),
    ...(layout.timed ? resultLane("agreed time", layout.agreedY) : []),
    ...resultLane("order", layout.orderY),
    ...groups(layout),
    ...drawn.map((item) => thread(layout, item, item.row.hash === chosen)),
    ...strays(layout, drawn));
}

function lay(block: Block, rows: Row[]): Layout {
  const timed = block.arrival_rule === "median";
  const lanes = block.reports.slice(0, maxLanes);
  const agreedY = laneY(lanes.length) + 10;
  const [low, high] = extent(rows, timed);
  const margin = Math.max((high - low) * 0.04, timed ? 1 : 0.5);
  const ordered = rows.filter((row) => row.place > 0);
  return { timed, lanes, low: low - margin, high: high + margin, agreedY, orderY: agreedY + (timed ? 52 : 12), ordered };
}

/** A liar's clock may be hours off, so stamps far from every middle one do not stretch the axis. */
function extent(rows: Row[], timed: boolean): [number, number] {
  const lists = rows.map((row) => row.arrivals.map((a) => value(timed, a)).sort((a, b) => a - b));
  const basis = rows.some((row) => row.place > 0) ? lists.filter((_, i) => rows[i]?.place) : lists;
  const middles = basis.map((list) => list[(list.length - 1) >> 1] ?? 0);
  const [first, last] = [Math.min(...middles), Math.max(...middles)];
  const reach = timed ? 500 : Infinity;
  const near = lists.flat().filter((v) => v >= first - reach && v <= last + reach);
  return near.reduce<[number, number]>(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [first, last]);
}

function value(timed: boolean, arrival: Arrival): number {
  return timed ? Number(arrival.time_ms) : arrival.place;
}

function laneY(i: number): number {
  return top + i * laneGap;
}

function x({ low, high }: Layout, v: number): number {
  return left + (right - left) * Math.min(Math.max((v - low) / (high - low), 0), 1);
}

function orderX({ ordered }: Layout, row: Row): number {
  return left + ((right - left) * (ordered.indexOf(row) + 0.5)) / ordered.length;
}

function axis(layout: Layout): SVGElement[] {
  const rough = Math.max((layout.high - layout.low) / 9, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((m) => m * power >= rough) ?? 10);
  const first = Math.ceil(layout.low / step) * step;
  const marks = [svg("text", { x: 0, y: 14 }, layout.timed ? "arrival time" : "place in report")];
  for (let i = 0, v = first; i < 12 && v <= layout.high; i++, v += step) {
    const name = !layout.timed ? String(v) : i === 0 ? clock(v) : `+${v - first} ms`;
    marks.push(
      svg("line", { class: "grid", x1: x(layout, v), x2: x(layout, v), y1: 20, y2: layout.timed ? layout.agreedY : laneY(layout.lanes.length - 1) }),
      svg("text", { x: x(layout, v), y: 14, "text-anchor": "middle" }, name));
  }
  return marks;
}

function lane(layout: Layout, report: Report, y: number): (SVGElement | false)[] {
  const name = [...(report.moniker || short(report.validator))];
  const label = svg("text", { class: "name", x: 0, y: y + 4 },
    name.length > 14 ? `${name.slice(0, 13).join("")}…` : name.join(""),
    svg("title", {}, `${report.moniker} (${report.validator}), power ${report.power}`));
  if (report.flaw) return [label, svg("text", { x: left, y: y + 4 }, `no report: ${report.flaw}`)];
  const end = layout.timed ? x(layout, Number(report.cutoff_ms)) : right;
  return [
    label,
    svg("line", { class: "lane", x1: left, x2: right, y1: y, y2: y }),
    end < right && svg("rect", { class: "unreported", x: end, y: y - 7, width: right - end, height: 14, rx: 3 },
      svg("title", {}, `its report ends at ${clock(report.cutoff_ms)}`)),
  ];
}

/** Says how many of a validator's stamps lie off each end of the axis. */
function strays(layout: Layout, drawn: Listed[]): (SVGElement | false)[] {
  return layout.lanes.flatMap((_, i) => {
    const values = drawn.flatMap(({ row }) => row.arrivals.filter((a) => a.report === i).map((a) => value(layout.timed, a)));
    const [early, late] = [values.filter((v) => v < layout.low).length, values.filter((v) => v > layout.high).length];
    return [
      early > 0 && svg("text", { class: "stray", x: left + 10, y: laneY(i) + 4 }, `← ${count(early, "stamp")} far earlier`),
      late > 0 && svg("text", { class: "stray", x: right - 10, y: laneY(i) + 4, "text-anchor": "end" }, `${count(late, "stamp")} far later →`),
    ];
  });
}

function resultLane(name: string, y: number): SVGElement[] {
  return [svg("text", { class: "name result", x: 0, y: y + 4 }, name), svg("line", { class: "lane", x1: left, x2: right, y1: y, y2: y })];
}

/** Brackets the groups of more than one, within which a cycle or a tie left the rule a choice. */
function groups(layout: Layout): SVGElement[] {
  return [...new Set(layout.ordered.map((row) => row.group))].flatMap((group) => {
    const xs = layout.ordered.filter((row) => row.group === group).map((row) => orderX(layout, row));
    const [from, to] = [Math.min(...xs) - 12, Math.max(...xs) + 12];
    if (group === 0 || xs.length < 2) return [];
    return [
      svg("rect", { class: "unreported", x: from, y: layout.orderY - 13, width: to - from, height: 26, rx: 13 }),
      svg("text", { x: (from + to) / 2, y: layout.orderY + 27, "text-anchor": "middle" }, `group ${group}`),
    ];
  });
}

function thread(layout: Layout, { row, position }: Listed, chosen: boolean): SVGElement {
  const dots = row.arrivals.filter((a) => a.report < layout.lanes.length).map((a) => ({
    x: x(layout, value(layout.timed, a)),
    y: laneY(a.report),
    beyond: value(layout.timed, a) < layout.low || value(layout.timed, a) > layout.high,
    note: layout.timed ? `stamped at ${clock(a.time_ms)}` : `place ${a.place} in this report`,
  }));
  if (row.place > 0 && layout.timed) dots.push({ x: x(layout, Number(row.agreed_ms)), y: layout.agreedY, beyond: false, note: `agreed time ${clock(row.agreed_ms)}` });
  const end = row.place > 0 ? { x: orderX(layout, row), y: layout.orderY } : undefined;
  return svg("a", { class: `thread ${hue(position)} ${row.outcome}${chosen ? " chosen" : ""}`, href: txLink(row.hash), tabindex: -1 },
    svg("title", {}, short(row.hash)),
    svg("path", { d: curve([...dots.filter((dot) => !dot.beyond), ...(end ? [end] : [])]) }),
    ...dots.map((dot) => svg("circle", { class: dot.beyond && "beyond", cx: dot.x, cy: dot.y, r: chosen ? 6 : 4.5 }, svg("title", {}, `${short(row.hash)}: ${dot.note}`))),
    end && svg("circle", { cx: end.x, cy: end.y, r: 10 }),
    end && svg("text", { x: end.x, y: end.y + 3.7, "text-anchor": "middle" }, row.place < 1000 ? String(row.place) : "…"));
}

function curve(points: { x: number; y: number }[]): string {
  return points.map((to, i) => {
    const from = points[i - 1];
    if (!from) return `M${to.x} ${to.y}`;
    const middle = (from.y + to.y) / 2;
    return `C${from.x} ${middle} ${to.x} ${middle} ${to.x} ${to.y}`;
  }).join("");
}
