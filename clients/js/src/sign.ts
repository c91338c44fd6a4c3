import { getAminoPubkey } from "@cosmjs/amino";
import { fromBase64 } from "@cosmjs/encoding";
import { encodePubkey, makeAuthInfoBytes, makeSignDoc, type OfflineDirectSigner } from "@cosmjs/proto-signing";
import type { StdFee } from "@cosmjs/stargate";
import { TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";

/** An account, and any CosmJS direct signer that holds it. */
export interface Sender {
  readonly signer: OfflineDirectSigner;
  readonly address: string;
}

/** A transaction that lacks only its signature. */
export interface Draft {
  readonly bodyBytes: Uint8Array;
  readonly authInfoBytes: Uint8Array;
}

export async function draft(from: Sender, bodyBytes: Uint8Array, fee: StdFee, sequence: number): Promise<Draft> {
  const account = (await from.signer.getAccounts()).find(({ address }) => address === from.address);
  if (account === undefined) {
    throw new Error(`the signer does not hold the account ${from.address}`);
  }
  const signers = [{ pubkey: encodePubkey(getAminoPubkey(account)), sequence }];
  return { bodyBytes, authInfoBytes: makeAuthInfoBytes(signers, fee.amount, Number(fee.gas), fee.granter, fee.payer) };
}

/** A wallet may change the fee as it signs, so the result is made of what it returns. */
export async function sign(from: Sender, tx: Draft, chainId: string, accountNumber: bigint): Promise<Uint8Array> {
  const doc = makeSignDoc(tx.bodyBytes, tx.authInfoBytes, chainId, accountNumber);
  const { signed, signature } = await from.signer.signDirect(from.address, doc);
  return encode(signed, fromBase64(signature.signature));
}

export function encode({ bodyBytes, authInfoBytes }: Draft, signature: Uint8Array): Uint8Array {
  return TxRaw.encode({ bodyBytes, authInfoBytes, signatures: [signature] }).finish();
}
