import { decodeTxRaw } from "@cosmjs/proto-signing";
import { bytesToHex, concatBytes } from "@noble/hashes/utils.js";

import { encodeFields, Fields } from "./fields.js";
import { unpackReports } from "./packed/unpack.js";

const envelopeTypeUrl = "/fairchain.fairorder.v1.MsgEnvelope";
const envelopeVersion = 1;
const extensionVersion = 1;
/** How a roster entry starts that holds the proposer's stamps, and is no transaction. */
const stampsMark = "00667301";

/** One validator's signed vote extension on the previous block. */
export interface SignedExtension {
  /** The validator's position in the block's last commit. */
  readonly position: number;
  readonly publicKey: Uint8Array;
  readonly extension: Uint8Array;
  readonly signature: Uint8Array;
}

/** A block's first entry. Hashes are in upper-case hex. docs/protocol.md explains each field. */
export interface Envelope {
  readonly height: number;
  /** Set if the proposer gave up, and the block holds nothing else. */
  readonly fallback: boolean;
  readonly evidence: readonly SignedExtension[];
  /** The proposer's oldest pending transactions. */
  readonly roster: readonly string[];
  /** The due transactions whose bodies the proposer lacked. */
  readonly wanted: readonly string[];
  /** Transactions that the proposer asks every node to stamp. */
  readonly offered: readonly Uint8Array[];
  /** The due transactions that were held or dropped. */
  readonly passed: readonly Uint8Array[];
  /** One proof for each batch that opened. */
  readonly unlocks: readonly Uint8Array[];
  /** How many of the entries after the envelope came out of the queue. */
  readonly opened: number;
  /** The batch that joined the queue. An empty item stands for the block's next MsgSeal, and `decodeLightCarrier` tells a light carrier from a plain transaction. */
  readonly queued: readonly Uint8Array[];
}

/** Reads a block's entry as an envelope. Any other transaction gives undefined. */
export function decodeEnvelope(entry: Uint8Array): Envelope | undefined {
  const { messages } = decodeTxRaw(entry).body;
  if (messages.length !== 1 || messages[0]?.typeUrl !== envelopeTypeUrl) {
    return undefined;
  }
  const fields = new Fields(messages[0].value);
  if (fields.number(2) !== envelopeVersion) {
    throw new Error(`the envelope has version ${fields.number(2)}, and this package reads ${envelopeVersion}: upgrade it`);
  }
  return {
    height: fields.number(3),
    fallback: fields.number(4) !== 0,
    evidence: decodeEvidence(fields),
    roster: withoutStamps(hashes(fields.bytes(6))),
    wanted: hashes(fields.bytes(7)),
    offered: fields.list(8),
    passed: fields.list(9),
    unlocks: fields.list(10),
    opened: fields.number(11),
    queued: fields.list(12),
  };
}

/** Gives each extension as its validator signed it, packed or not. */
function decodeEvidence(envelope: Fields): SignedExtension[] {
  const evidence = envelope.list(5).map(decodeSignedExtension);
  if (envelope.list(15).length === 0) {
    return evidence;
  }
  const packed = envelope.message(15);
  for (const [slot, report] of unpackReports(packed.bytes(2), evidence.length)) {
    const head = encodeFields([1, extensionVersion], [2, packed.bytes(1)], [3, report]);
    evidence[slot] = { ...evidence[slot]!, extension: concatBytes(head, evidence[slot]!.extension) };
  }
  return evidence;
}

function withoutStamps(roster: string[]): string[] {
  const pieces = 1 + parseInt(roster.at(-1)?.slice(8, 12) ?? "", 16);
  const stamped = pieces <= roster.length && roster.slice(-pieces).every((entry) => entry.startsWith(stampsMark));
  return stamped ? roster.slice(0, -pieces) : roster;
}

function decodeSignedExtension(encoded: Uint8Array): SignedExtension {
  const fields = new Fields(encoded);
  return { position: fields.number(1), publicKey: fields.bytes(2), extension: fields.bytes(3), signature: fields.bytes(4) };
}

function hashes(endToEnd: Uint8Array): string[] {
  return bytesToHex(endToEnd).toUpperCase().match(/.{64}/g) ?? [];
}
