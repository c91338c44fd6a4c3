import { toSeconds, type CometClient, type ReadonlyDateWithNanoseconds } from "@cosmjs/tendermint-rpc";
import { ed25519 } from "@noble/curves/ed25519.js";
import { equalBytes } from "@noble/curves/utils.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, concatBytes } from "@noble/hashes/utils.js";

import { encodeFields, withLength } from "./fields.js";
import { uint64 } from "./hash.js";

type SignedHeader = Awaited<ReturnType<CometClient["commit"]>>;
type Header = SignedHeader["header"];
type BlockId = SignedHeader["commit"]["blockId"];

const precommit = 2;

/** One validator. What CosmJS's `validatorsAll` lists will do. */
export interface Validator {
  /** Its consensus key. Only Ed25519 signatures are counted. */
  readonly pubkey?: { readonly data: Uint8Array };
  readonly votingPower: bigint;
}

/** Throws unless over two thirds of the validators' power has signed the header, for this chain. */
export function verifyHeader({ header, commit }: SignedHeader, chainId: string, validators: readonly Validator[]): void {
  if (!equalBytes(headerHash(header), commit.blockId.hash)) {
    throw new Error("the node's header is not the one that its commit signs");
  }
  const signatures = new Map(commit.signatures.map((s) => [bytesToHex(s.validatorAddress ?? new Uint8Array()), s]));
  const vote = concatBytes(
    encodeFields([1, precommit]),
    fixed64(2, header.height),
    fixed64(3, commit.round),
    encodeFields([4, encodeBlockId(commit.blockId)]),
  );
  const total = validators.reduce((sum, { votingPower }) => sum + votingPower, 0n);
  let signed = 0n;
  for (const { pubkey, votingPower } of validators) {
    const address = pubkey?.data.length === 32 ? bytesToHex(sha256(pubkey.data).subarray(0, 20)) : "none";
    const { signature, timestamp } = signatures.get(address) ?? {};
    if (pubkey !== undefined && timestamp !== undefined && signature?.length === 64) {
      const message = withLength(concatBytes(vote, encodeFields([5, encodeTime(timestamp)], [6, chainId])));
      signed += ed25519.verify(signature, message, pubkey.data) ? votingPower : 0n;
    }
    if (3n * signed > 2n * total) {
      return;
    }
  }
  throw new Error(`header ${header.height} is signed for ${chainId} by ${signed} of the trusted validators' power of ${total}: the node lies, or the set is out of date`);
}

function headerHash(h: Header): Uint8Array {
  const wrap = (value: string | number | Uint8Array) => encodeFields([1, value]);
  return merkleRoot([
    encodeFields([1, h.version.block], [2, h.version.app]),
    wrap(h.chainId),
    wrap(h.height),
    encodeTime(h.time),
    h.lastBlockId === null ? Uint8Array.of(0x12, 0) : encodeBlockId(h.lastBlockId),
    ...[h.lastCommitHash, h.dataHash, h.validatorsHash, h.nextValidatorsHash, h.consensusHash].map(wrap),
    ...[h.appHash, h.lastResultsHash, h.evidenceHash, h.proposerAddress].map(wrap),
  ]);
}

/** As in RFC 6962. */
function merkleRoot(leaves: readonly Uint8Array[]): Uint8Array {
  if (leaves.length === 1) {
    return sha256(concatBytes(Uint8Array.of(0), leaves[0]!));
  }
  const split = 2 ** (31 - Math.clz32(leaves.length - 1));
  return sha256(concatBytes(Uint8Array.of(1), merkleRoot(leaves.slice(0, split)), merkleRoot(leaves.slice(split))));
}

function encodeBlockId({ hash, parts }: BlockId): Uint8Array {
  return encodeFields([1, hash], [2, encodeFields([1, parts.total], [2, parts.hash])]);
}

function encodeTime(time: ReadonlyDateWithNanoseconds): Uint8Array {
  const { seconds, nanos } = toSeconds(time);
  return encodeFields([1, seconds], [2, nanos]);
}

function fixed64(field: number, value: number): Uint8Array {
  return value === 0 ? new Uint8Array() : concatBytes(Uint8Array.of((field << 3) | 1), uint64(value).reverse());
}
