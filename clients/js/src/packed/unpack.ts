import { bitLength, BitReader, malformed } from "./bits.js";
import { readNumbers } from "./numbers.js";
import { compactReport, rising, timeBits, type Header, type Report } from "./report.js";

const packVersion = 1;
const maxNames = 2 ** 14;
const maxCells = 2 ** 20;

/** The signed reports in a pack, by their place in the evidence. docs/encoding.md has the format. */
export function unpackReports(pack: Uint8Array, slots: number): Map<number, Uint8Array> {
  const bits = new BitReader(pack);
  const version = bits.read(8);
  if (version !== packVersion) {
    throw new Error(`the packed reports have version ${version}, and this package reads ${packVersion}: upgrade it`);
  }
  const header = readHeader(bits);
  const count = bits.code(4, Math.min(slots, maxCells / Math.max(namesOf(header), 256)));
  const reports: Report[] = [];
  const signed = new Map<number, Uint8Array>();
  for (let i = 0; i < count; i++) {
    const slot = bits.read(bitLength(slots));
    const guide = bits.read(bitLength(i));
    if (slot >= slots || signed.has(slot) || guide > i) {
      malformed();
    }
    const report = (header.timed ? readTimes : readOrder)(bits, header, reports[guide - 1]);
    reports.push(report);
    signed.set(slot, compactReport(header, report));
  }
  bits.finish();
  return signed;
}

function namesOf(header: Header): number {
  return header.listed + header.spelled.length;
}

function checkedTime(ms: number): number {
  return ms < 0 || ms >= 2 ** timeBits ? malformed() : ms;
}

function readHeader(bits: BitReader): Header {
  const timed = bits.read(1) === 1;
  const listed = bits.code(6, maxNames);
  const spelled = rising(bits.code(0, maxNames - listed)).map(() => Uint8Array.from(rising(32), () => bits.read(8)));
  const count = bits.code(6, maxNames);
  const stamps = count === 0 ? [] : [bits.read(timeBits)];
  readNumbers(bits, Math.max(count - 1, 0)).forEach((delay, i) => stamps.push(checkedTime(stamps[i]! + delay)));
  return { timed, listed, spelled, stamps };
}

function readOrder(bits: BitReader, header: Header, guide?: Report): Report {
  const unnamed = [...new Set([...(guide?.names ?? []), ...rising(namesOf(header))])];
  const ranks = readNumbers(bits, bits.code(6, unnamed.length));
  const names = ranks.map((rank) => (rank < 0 ? malformed() : (unnamed.splice(rank, 1)[0] ?? malformed())));
  return { names, timesMs: new Map(), cutoffMs: 0 };
}

function readTimes(bits: BitReader, header: Header, guide?: Report): Report {
  const guided = guide?.timesMs ?? new Map(header.stamps.slice(0, header.listed).entries());
  const from = guide?.cutoffMs ?? header.stamps[0];
  const cutoffMs = from === undefined ? bits.read(timeBits) : checkedTime(from + bits.signed(6));
  const names: number[] = [];
  for (let name = 0, flipped = false, least = 0; name < namesOf(header); flipped = !flipped, least = 1) {
    for (const end = name + least + bits.code(0, namesOf(header) - name - least); name < end; name++) {
      if (flipped !== (!guide || guided.has(name))) {
        names.push(name);
      }
    }
  }
  const lag = names.length > 0 ? bits.signed(4) : 0;
  const timesMs = new Map<number, number>();
  let last = cutoffMs;
  for (const [i, miss] of readNumbers(bits, names.length).entries()) {
    const forecast = guided.get(names[i]!);
    last = checkedTime((forecast === undefined ? last : forecast + lag) + miss);
    timesMs.set(names[i]!, last);
  }
  return { names, timesMs, cutoffMs };
}
