import type { QueryClient } from "@cosmjs/stargate";
import { BinaryWriter, WireType } from "cosmjs-types/binary";
import { SimulateRequest, SimulateResponse } from "cosmjs-types/cosmos/tx/v1beta1/service";

import type { BeaconRound } from "./beacon.js";
import { Fields } from "./fields.js";

/** The public part of the validators' key. */
export interface ThresholdKey {
  readonly id: bigint;
  readonly sealingKey: Uint8Array;
  readonly beaconKey: Uint8Array;
}

export async function ask(client: QueryClient, method: string, request: Uint8Array = new Uint8Array()): Promise<Fields> {
  return new Fields((await client.queryAbci(`/fairchain.fairorder.v1.Query/${method}`, request)).value);
}

export async function queryBlind(client: QueryClient): Promise<boolean> {
  return (await ask(client, "Params")).message(1).number(3) !== 0;
}

export async function queryKey(client: QueryClient): Promise<ThresholdKey | undefined> {
  return decodeKey((await ask(client, "Key")).message(1));
}

export function decodeKey(key: Fields): ThresholdKey | undefined {
  return key.uint64(1) === 0n ? undefined : { id: key.uint64(1), sealingKey: key.bytes(3), beaconKey: key.bytes(4) };
}

export async function queryBeacon(client: QueryClient, height: number): Promise<BeaconRound> {
  const response = await ask(client, "Beacon", BinaryWriter.create().tag(1, WireType.Varint).uint64(height).finish());
  return { round: BigInt(height), signature: response.message(1).bytes(3), publicKey: response.bytes(2) };
}

/** CosmJS's own simulation cannot make an unordered transaction. */
export async function simulate(client: QueryClient, txBytes: Uint8Array): Promise<number> {
  const request = SimulateRequest.encode(SimulateRequest.fromPartial({ txBytes })).finish();
  const response = await client.queryAbci("/cosmos.tx.v1beta1.Service/Simulate", request);
  return Number(SimulateResponse.decode(response.value).gasInfo?.gasUsed ?? 0);
}
