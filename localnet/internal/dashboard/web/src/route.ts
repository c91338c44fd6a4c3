// What the reader has picked is in the address, so that links and the back button work.
export type Route = { kind: "live" } | { kind: "block"; height: number; offset: number } | { kind: "tx"; hash: string };

export function currentRoute(): Route {
  const fields = new URLSearchParams(location.hash.slice(1));
  const whole = (name: string) => Math.max(Math.trunc(Number(fields.get(name))) || 0, 0);
  const hash = fields.get("tx");
  if (hash) return { kind: "tx", hash };
  return whole("block") > 0 ? { kind: "block", height: whole("block"), offset: whole("offset") } : { kind: "live" };
}

export function blockLink(height: number | string, offset = 0): string {
  return `#block=${Number(height)}${offset > 0 ? `&offset=${offset}` : ""}`;
}

export function txLink(hash: string): string {
  return `#tx=${encodeURIComponent(hash)}`;
}
