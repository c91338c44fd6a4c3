import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Tests run from dist/test. */
export const packageRoot = fileURLToPath(new URL("../../", import.meta.url));
export const repositoryRoot = fileURLToPath(new URL("../../../../", import.meta.url));

export interface SealVector {
  chain_id: string;
  key_id: number;
  sealing_key: string;
  signer: string;
  random: string;
  plaintext: string;
  ciphertext: string;
  ciphertext_2: string;
}

export interface RoundVector {
  public_key: string;
  round: number;
  signature: string;
  randomness: string;
  permutation: number[];
}

/** Written by the Go code, whose own tests open each ciphertext. */
export const vectors = JSON.parse(readFileSync(`${repositoryRoot}x/fairorder/threshold/testdata/vectors.json`, "utf8")) as {
  seals: SealVector[];
  rounds: RoundVector[];
};
