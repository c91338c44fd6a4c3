// The server's answers. They are protobuf JSON, in which a 64-bit number is a string.
type Int64 = string;

export interface Report { validator: string; moniker: string; power: Int64; flaw: string; arrivals: number; cutoff_ms: Int64 }

export interface Arrival { report: number; place: number; time_ms: Int64 }

export interface Row {
  hash: string;
  carrier_hash: string;
  carrier: boolean;
  outcome: string;
  reason: string;
  index: number;
  code: number;
  place: number;
  agreed_ms: Int64;
  group: number;
  arrivals: Arrival[];
  from_queue: boolean;
  skipped_evidence: boolean;
  delay_ms: number;
  signer: string;
  memo: string;
}

export interface Ordering { arrival_rule: string; shuffle: boolean; blind: boolean }

export interface Block extends Ordering {
  height: Int64;
  time_ms: Int64;
  proposer: string;
  proposer_moniker: string;
  ending: string;
  note: string;
  stalled: boolean;
  reports: Report[];
  transactions: Row[];
  total: number;
  offset: number;
  beacon_rounds: Int64[];
  ran: number;
  queued: number;
}

export interface Tx {
  hash: string;
  carrier_hash: string;
  status: string;
  reason: string;
  height: Int64;
  index: number;
  code: number;
  ordered_by: Block | null;
}

export interface Queue {
  batches: { height: Int64; shuffle: boolean; plain: number; sealed: number }[];
  open: number;
  held: number;
  shut_blocks: number;
}

export interface Keys {
  key: { id: Int64; threshold: number; total_shares: number; since_height: Int64 } | null;
  members: { validator: string }[];
  attempt: { id: Int64; phase: string; reason: string; members: { validator: string }[] } | null;
  missing: string[];
}

export interface Duties {
  validators: { operator_address: string; moniker: string; missed_reports: number; missed_shares: number; batches_left_shut: number; missed_blocks: number }[];
  window_blocks: number;
}

export interface Chain {
  chain_id: string;
  node: string;
  moniker: string;
  can_race: boolean;
  params: { params: Ordering };
  queue: Queue;
  key: Keys;
  duties: Duties | null;
  latest: Block;
}

export interface Races {
  attacker: string;
  first_hop: boolean;
  sealed: boolean;
  prizes: number;
  races: number;
  attacker_wins: number;
  victim_wins: number;
  by_arrival?: Record<string, { races: number; attacker_wins: number }>;
  details: { winner: string; victim: { hash: string } | null; answer?: { hash: string } }[];
}

async function ask<T>(path: string, init?: RequestInit): Promise<T> {
  const response = await fetch(`api/${path}`, init).catch(() => {
    throw new Error("the dashboard's server has stopped");
  });
  const body: unknown = await response.json().catch(() => ({ error: `the server answered with status ${response.status}` }));
  if (!response.ok) throw new Error((body as { error: string }).error);
  return body as T;
}

export const api = {
  chain: () => ask<Chain>("chain"),
  block: (height: number, offset: number, limit: number) => ask<Block>(`block/${height}?offset=${offset}&limit=${limit}`),
  tx: (hash: string) => ask<Tx>(`tx/${encodeURIComponent(hash)}`),
  race: (firstHop: boolean) =>
    ask<Races>("race", { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ first_hop: firstHop }) }),
};
