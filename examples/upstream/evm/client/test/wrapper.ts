import { AuthInfo, type Fee, TxBody, TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx.js";
import { BinaryWriter } from "cosmjs-types/binary.js";
import { type Address, type Hex, hexToBytes, parseTransaction } from "viem";

/** Protobuf's encoding of one field of bytes. */
export function field(number: number, value: Uint8Array): Uint8Array {
  return new BinaryWriter()
    .uint32((number << 3) | 2)
    .bytes(value)
    .finish();
}

/** Departures from the wrapper that eth_sendRawTransaction makes. */
export interface Edits {
  raw?: Hex;
  fee?: Partial<Fee>;
  body?: Partial<TxBody>;
  /** Fields that this version of cosmjs-types lacks, and a second value for those that it has. */
  afterBody?: ArrayLike<number>;
}

/** Puts a signed Ethereum transaction in a Cosmos one. */
export function wrap(signed: Hex, from: Address, edits: Edits = {}): Uint8Array {
  const { gas = 0n, maxFeePerGas = 0n } = parseTransaction(signed);
  const value = Buffer.concat([field(5, hexToBytes(from)), field(6, hexToBytes(edits.raw ?? signed))]);
  const body = TxBody.fromPartial({
    messages: [{ typeUrl: "/cosmos.evm.vm.v1.MsgEthereumTx", value }],
    extensionOptions: [{ typeUrl: "/cosmos.evm.vm.v1.ExtensionOptionsEthereumTx" }],
    ...edits.body,
  });
  const fee = { amount: [{ denom: "stake", amount: String(gas * maxFeePerGas) }], gasLimit: gas, ...edits.fee };
  return TxRaw.encode({
    bodyBytes: Buffer.concat([TxBody.encode(body).finish(), Uint8Array.from(edits.afterBody ?? [])]),
    authInfoBytes: AuthInfo.encode(AuthInfo.fromPartial({ fee })).finish(),
    signatures: [],
  }).finish();
}

/** TxBody's timeout_timestamp, so many seconds from now. */
export function timeoutIn(seconds: number): Uint8Array {
  const at = Math.floor(Date.now() / 1000) + seconds;
  return field(5, new BinaryWriter().uint32(8).int64(BigInt(at)).finish());
}

/** TxBody's unordered flag. */
export const unordered = [0x20, 1];
