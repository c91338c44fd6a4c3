import type { Row } from "./api.js";

export function count(n: number, one: string, many = `${one}s`): string {
  return `${n} ${n === 1 ? one : many}`;
}

/** The time of day in UTC, as the command line gives it. */
export function clock(ms: string | number): string {
  const date = new Date(Number(ms));
  return Number.isNaN(date.getTime()) ? "?" : date.toISOString().slice(-13, -1);
}

export function short(hash: string): string {
  return hash.slice(0, 8);
}

export function sentence(text: string): string {
  return text && `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}

export function messageOf(error: unknown): string {
  return sentence(error instanceof Error ? error.message : String(error));
}

/** A row's colour follows its place in the block's list, so neighbours differ. */
export function hue(position: number): string {
  return `hue${position % 8}`;
}

export function outcomeOf(row: Pick<Row, "outcome" | "code">): string {
  return row.code === 0 ? row.outcome : "failed";
}
