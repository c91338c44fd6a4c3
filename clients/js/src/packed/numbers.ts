import { bitLength, malformed, type BitReader, type BitWriter } from "./bits.js";

const maxBucket = 352;
const maxLength = 24;

function bucketOf(n: number): number {
  if (n < 0) {
    return ~bucketOf(-n - 1);
  }
  const rest = Math.max(bitLength(n) - 4, 0);
  return 8 * rest + Math.floor(n / 2 ** rest);
}

/** A bucket's lowest number, and how many bits tell its numbers apart. */
function rangeOf(bucket: number): { least: number; rest: number } {
  const plain = bucket < 0 ? ~bucket : bucket;
  const rest = Math.max((plain >> 3) - 1, 0);
  const top = plain - 8 * rest;
  return { least: (bucket < 0 ? ~top : top) * 2 ** rest, rest };
}

/** Huffman's lengths. Of equal trees a lower bucket goes first, and then an older tree. */
function codeLengths(counts: readonly number[]): number[] {
  const lengths = counts.map(() => 0);
  const trees = counts.map((weight, bucket) => ({ weight, buckets: [bucket] })).filter((tree) => tree.weight > 0);
  for (;;) {
    const [first, second] = trees.sort((a, b) => a.weight - b.weight).splice(0, 2);
    if (!first || !second) {
      return lengths.map((length, bucket) => Math.max(length, Math.min(counts[bucket]!, 1)));
    }
    const buckets = [...first.buckets, ...second.buckets];
    buckets.forEach((bucket) => lengths[bucket]!++);
    trees.push({ weight: first.weight + second.weight, buckets });
  }
}

/** Each bucket's code, which counts up through the lengths. */
function codesOf(lengths: readonly number[]): number[] {
  const codes = lengths.map(() => 0);
  for (let length = 1, next = 0; length <= maxLength; length++, next *= 2) {
    for (const [bucket, own] of lengths.entries()) {
      if (own === length) {
        codes[bucket] = next++;
      }
    }
  }
  return codes;
}

export function writeNumbers(out: BitWriter, run: readonly number[]): void {
  if (run.length === 0) {
    return;
  }
  const buckets = run.map(bucketOf);
  const lowest = Math.min(...buckets);
  const counts = new Array<number>(Math.max(...buckets) - lowest + 1).fill(0);
  buckets.forEach((bucket) => counts[bucket - lowest]!++);
  const lengths = codeLengths(counts);
  const none = Math.max(...lengths) + 1;
  out.signed(lowest, 3);
  out.code(lengths.length - 1, 3);
  out.code(none, 2);
  lengths.forEach((length, i) => out.signed((length || none) - (lengths[i - 1] || none), 0));
  const codes = codesOf(lengths);
  for (const [i, bucket] of buckets.entries()) {
    const { least, rest } = rangeOf(bucket);
    out.write(codes[bucket - lowest]!, lengths[bucket - lowest]!);
    out.write(run[i]! - least, rest);
  }
}

export function readNumbers(bits: BitReader, count: number): number[] {
  if (count === 0) {
    return [];
  }
  const lowest = bits.signed(3);
  const buckets = 1 + bits.code(3, 2 * maxBucket);
  const none = bits.code(2, maxLength + 1);
  if (lowest < -maxBucket || lowest + buckets > maxBucket) {
    malformed();
  }
  let last = none;
  const lengths = Array.from({ length: buckets }, () => {
    last += bits.signed(0);
    return last < 1 || last > none ? malformed() : last % none;
  });
  // A code is looked up with a one before it, which tells its length.
  const byCode = new Map<number, number>();
  for (const [i, code] of codesOf(lengths).entries()) {
    if (lengths[i]! > 0 && code < 2 ** lengths[i]!) {
      byCode.set(2 ** lengths[i]! + code, lowest + i);
    }
  }
  return Array.from({ length: count }, () => {
    let code = 1;
    while (!byCode.has(code)) {
      code = code < 2 ** maxLength ? 2 * code + bits.read(1) : malformed();
    }
    const { least, rest } = rangeOf(byCode.get(code)!);
    return least + bits.read(rest);
  });
}
