import { decodeTxRaw } from "@cosmjs/proto-signing";
import { BinaryWriter, WireType } from "cosmjs-types/binary";
import { TxBody } from "cosmjs-types/cosmos/tx/v1beta1/tx";

const sealTypeUrl = "/fairchain.fairorder.v1.MsgSeal";

/** Half of what the SDK allows an unordered transaction, so that a clock may be off in either direction. */
export const carrierLifeMs = 5 * 60_000;

/** Returns a signed transaction's gas limit. It refuses what the chain would drop after the carrier had paid. */
export function gasLimitOf(signedTx: Uint8Array): number {
  const { body, authInfo, signatures } = decodeTxRaw(signedTx);
  if (body.messages.length === 0 || !signatures[0]?.length) {
    throw new Error("only a signed transaction with a message can be sealed");
  }
  if (body.messages.some(({ typeUrl }) => typeUrl === sealTypeUrl)) {
    throw new Error("the transaction is already a carrier: broadcast it as it is");
  }
  const gasLimit = Number(authInfo.fee?.gasLimit ?? 0);
  if (gasLimit === 0 || !Number.isSafeInteger(gasLimit)) {
    throw new Error(`the transaction cannot run with a gas limit of ${gasLimit}`);
  }
  return gasLimit;
}

/** The body of a carrier: one MsgSeal, unordered. */
export function carrierBody(sender: string, ciphertext: Uint8Array, gasLimit: number): Uint8Array {
  const message = BinaryWriter.create();
  message.tag(1, WireType.Bytes).string(sender);
  message.tag(2, WireType.Bytes).bytes(ciphertext);
  message.tag(3, WireType.Varint).uint64(gasLimit);
  // The timeout is also the carrier's nonce, and two carriers can share a millisecond.
  const timeoutMs = Date.now() + carrierLifeMs;
  const nanos = (timeoutMs % 1000) * 1e6 + Math.floor(Math.random() * 1e6);
  return TxBody.encode(
    TxBody.fromPartial({
      messages: [{ typeUrl: sealTypeUrl, value: message.finish() }],
      unordered: true,
      timeoutTimestamp: { seconds: BigInt(Math.floor(timeoutMs / 1000)), nanos },
    }),
  ).finish();
}
