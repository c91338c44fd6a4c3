import { fromBase64, toBase64 } from "@cosmjs/encoding";
import type { GeneratedType } from "@cosmjs/proto-signing";
import type { AminoConverters, Coin, Event, QueryClient } from "@cosmjs/stargate";
import { ed25519 } from "@noble/curves/ed25519.js";

import { encodeFields, Fields } from "./fields.js";
import { ask } from "./queries.js";

const typePrefix = "/fairchain.fairorder.v1.";

/** A deposit that this program may spend. */
export interface DepositKey {
  readonly id: bigint | number;
  /** The Ed25519 secret, of 32 bytes. It can pay for carriers, and cannot withdraw. */
  readonly spendingKey: Uint8Array;
}

/** Coins that the module holds, from which light carriers pay. */
export interface Deposit {
  readonly id: bigint;
  readonly owner: string;
  readonly publicKey: Uint8Array;
  readonly balance: Coin;
  /** What its key may still spend, if that is limited. */
  readonly spendLimit: Coin | undefined;
  /** The last height that can take its carriers, or 0. */
  readonly lastHeight: number;
  readonly closing: boolean;
}

interface MsgOpenDeposit {
  readonly owner: string;
  /** The public key. */
  readonly spendingKey: Uint8Array;
  readonly amount: Coin;
  readonly spendLimit?: Coin;
  readonly lifeBlocks?: bigint | number;
}

interface MsgFundDeposit {
  readonly sender: string;
  readonly id: bigint | number;
  readonly amount: Coin;
}

interface MsgCloseDeposit {
  readonly owner: string;
  readonly id: bigint | number;
}

/** Keep the secret, and name the public key in MsgOpenDeposit. */
export function newSpendingKey(): { secretKey: Uint8Array; publicKey: Uint8Array } {
  return ed25519.keygen();
}

function encodeCoin(coin: Coin | undefined): Uint8Array {
  return coin === undefined ? new Uint8Array() : encodeFields([1, coin.denom], [2, coin.amount]);
}

function decodeCoin(message: Fields, field: number): Coin | undefined {
  const coin = message.message(field);
  return message.list(field).length === 0 ? undefined : { denom: coin.string(1), amount: coin.string(2) };
}

/** The three methods that a CosmJS registry calls. */
function type<T>(name: string, encode: (value: T) => Uint8Array, decode: (fields: Fields) => T): [string, GeneratedType] {
  const codec = { fromPartial: (value: T) => value, encode: (value: T) => ({ finish: () => encode(value) }), decode: (bytes: Uint8Array) => decode(new Fields(bytes)) };
  return [typePrefix + name, codec as unknown as GeneratedType];
}

/** MsgOpenDeposit, MsgFundDeposit and MsgCloseDeposit, for a CosmJS `Registry`. */
export const depositTypes: readonly [string, GeneratedType][] = [
  type<MsgOpenDeposit>(
    "MsgOpenDeposit",
    (m) => encodeFields([1, m.owner], [2, m.spendingKey], [3, encodeCoin(m.amount)], [4, encodeCoin(m.spendLimit)], [5, m.lifeBlocks ?? 0]),
    (f) => ({ owner: f.string(1), spendingKey: f.bytes(2), amount: decodeCoin(f, 3)!, spendLimit: decodeCoin(f, 4), lifeBlocks: f.uint64(5) }),
  ),
  type<MsgFundDeposit>(
    "MsgFundDeposit",
    (m) => encodeFields([1, m.sender], [2, m.id], [3, encodeCoin(m.amount)]),
    (f) => ({ sender: f.string(1), id: f.uint64(2), amount: decodeCoin(f, 3)! }),
  ),
  type<MsgCloseDeposit>(
    "MsgCloseDeposit",
    (m) => encodeFields([1, m.owner], [2, m.id]),
    (f) => ({ owner: f.string(1), id: f.uint64(2) }),
  ),
];

/** The same three, for CosmJS's `AminoTypes`. Amino leaves out what is unset or zero. */
export const depositAminoConverters: AminoConverters = {
  [`${typePrefix}MsgOpenDeposit`]: {
    aminoType: "fairorder/MsgOpenDeposit",
    toAmino: (m: MsgOpenDeposit) => ({
      owner: m.owner,
      spending_key: toBase64(m.spendingKey),
      amount: m.amount,
      ...(m.spendLimit && { spend_limit: m.spendLimit }),
      ...(m.lifeBlocks ? { life_blocks: String(m.lifeBlocks) } : {}),
    }),
    fromAmino: (m): MsgOpenDeposit => ({
      owner: m.owner,
      spendingKey: fromBase64(m.spending_key),
      amount: m.amount,
      spendLimit: m.spend_limit,
      lifeBlocks: BigInt(m.life_blocks ?? 0),
    }),
  },
  [`${typePrefix}MsgFundDeposit`]: {
    aminoType: "fairorder/MsgFundDeposit",
    toAmino: (m: MsgFundDeposit) => ({ ...m, id: String(m.id) }),
    fromAmino: (m): MsgFundDeposit => ({ ...m, id: BigInt(m.id) }),
  },
  [`${typePrefix}MsgCloseDeposit`]: {
    aminoType: "fairorder/MsgCloseDeposit",
    toAmino: (m: MsgCloseDeposit) => ({ ...m, id: String(m.id) }),
    fromAmino: (m): MsgCloseDeposit => ({ ...m, id: BigInt(m.id) }),
  },
};

/** The id of the deposit that a transaction opened. The SDK writes an event's values as JSON. */
export function depositId(result: { readonly events: readonly Event[] }): bigint {
  const id = result.events.find(({ type }) => type === "fairchain.fairorder.v1.EventDeposit")?.attributes.find(({ key }) => key === "id");
  if (id === undefined) {
    throw new Error("the transaction opened no deposit: check its code and rawLog");
  }
  return BigInt(JSON.parse(id.value));
}

export async function queryDeposit(client: QueryClient, id: bigint | number): Promise<Deposit> {
  const d = (await ask(client, "Deposit", encodeFields([1, id]))).message(1);
  return {
    id: d.uint64(1),
    owner: d.string(2),
    publicKey: d.bytes(3),
    balance: decodeCoin(d, 4)!,
    spendLimit: decodeCoin(d, 5),
    lastHeight: d.number(6),
    closing: d.number(7) !== 0,
  };
}
