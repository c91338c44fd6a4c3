import { BitWriter } from "./bits.js";
import { writeNumbers } from "./numbers.js";

export const timeBits = 44;

/** What a pack's reports share. A name below `listed` is a position in the roster, and the rest are `spelled`. */
export interface Header {
  readonly timed: boolean;
  readonly listed: number;
  readonly spelled: readonly Uint8Array[];
  readonly stamps: readonly number[];
}

export interface Report {
  /** In order of arrival, or rising if the report is timed. */
  readonly names: readonly number[];
  readonly timesMs: ReadonlyMap<number, number>;
  readonly cutoffMs: number;
}

export function rising(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** The bytes that the validator signed. */
export function compactReport(header: Header, report: Report): Uint8Array {
  const listed = report.names.reduce((most, name) => (name < header.listed ? Math.max(most, name + 1) : most), 0);
  const spelled = report.names.filter((name) => name >= header.listed).sort((a, b) => a - b);
  const names = [...rising(listed), ...spelled];
  const out = new BitWriter();
  out.write(0xff, 8);
  out.write(Number(header.timed), 1);
  out.code(listed, 6);
  out.code(spelled.length, 0);
  spelled.forEach((name) => header.spelled[name - header.listed]!.forEach((byte) => out.write(byte, 8)));
  if (header.timed) {
    writeTimes(out, report, names, header.stamps.slice(0, listed), header.stamps[0]);
  } else {
    out.code(report.names.length, 6);
    writeNumbers(out, report.names.map((name) => takeRank(names, name)));
  }
  return out.finish();
}

function takeRank(unnamed: number[], name: number): number {
  const rank = unnamed.indexOf(name);
  unnamed.splice(rank, 1);
  return rank;
}

function writeTimes(out: BitWriter, report: Report, names: readonly number[], stamps: readonly number[], firstStamp?: number): void {
  if (firstStamp === undefined) {
    out.write(report.cutoffMs, timeBits);
  } else {
    out.signed(report.cutoffMs - firstStamp, 6);
  }
  const times = names.map((name) => report.timesMs.get(name));
  for (let at = 0, lacks = false, least = 0; at < times.length; lacks = !lacks, least = 1) {
    const start = at;
    while (at < times.length && (times[at] === undefined) === lacks) {
      at++;
    }
    out.code(at - start - least, 0);
  }
  if (report.names.length === 0) {
    return;
  }
  const step = Math.floor(times.length / 64) + 1;
  const lags = times.flatMap((ms, i) => (i % step === 0 && ms !== undefined && i < stamps.length ? [ms - stamps[i]!] : []));
  const lag = lags.sort((a, b) => a - b)[lags.length >> 1] ?? 0;
  out.signed(lag, 4);
  const misses: number[] = [];
  let last = report.cutoffMs;
  for (const [i, ms] of times.entries()) {
    if (ms !== undefined) {
      misses.push(ms - (i < stamps.length ? stamps[i]! + lag : last));
      last = ms;
    }
  }
  writeNumbers(out, misses);
}
