import { fromBech32 } from "@cosmjs/encoding";
import { Registry, type EncodeObject } from "@cosmjs/proto-signing";
import {
  calculateFee,
  defaultRegistryTypes,
  QueryClient,
  StargateClient,
  type GasPrice,
  type StargateClientOptions,
  type StdFee,
} from "@cosmjs/stargate";
import { connectComet, type CometClient, type HttpEndpoint } from "@cosmjs/tendermint-rpc";

import { verifyBeacon, type BeaconRound } from "./beacon.js";
import { carrierBody, carrierLifeMs, gasLimitOf } from "./carrier.js";
import { decodeEnvelope, type Envelope } from "./envelope.js";
import { txHash } from "./hash.js";
import { awaitOutcome, type SealedTxResult } from "./outcome.js";
import { queryBeacon, queryBlind, queryKey, simulate, type ThresholdKey } from "./queries.js";
import { seal } from "./seal.js";
import { draft, encode, sign, type Sender } from "./sign.js";

/** The SDK's limit. CosmJS's default of Infinity is refused by recent releases of its bech32 library. */
const maxAddressLength = 1023;

export interface ClientOptions extends StargateClientOptions {
  /** What carriers pay, such as "0.025ufair". Sealing needs it. */
  readonly gasPrice?: GasPrice | string;
  /** Encodes the chain's own messages. The default knows the standard modules'. */
  readonly registry?: Registry;
  /** How long to wait for a sealed transaction's result. The default outlasts its carrier. */
  readonly timeoutMs?: number;
  readonly pollIntervalMs?: number;
}

export interface SealOptions {
  readonly memo?: string;
  /** Signs and pays for the carrier, and is the only account that the chain sees early. The default is the sender. */
  readonly carrier?: Sender;
  /** A key from a node that you trust. The default is the one that this node names, and it could name its own. */
  readonly key?: ThresholdKey;
}

/** A connection to one node of a chain that runs x/fairorder. */
export class FairorderClient {
  readonly #chain: StargateClient;
  readonly #queries: QueryClient;
  readonly #options: ClientOptions;
  /** Each sender's latest call, for the next to wait on. */
  readonly #turns = new Map<string, Promise<unknown>>();

  static async connect(endpoint: string | HttpEndpoint, options: ClientOptions = {}): Promise<FairorderClient> {
    return new FairorderClient(await connectComet(endpoint), options);
  }

  constructor(comet: CometClient, options: ClientOptions = {}) {
    this.#chain = StargateClient.create(comet, options);
    this.#queries = new QueryClient(comet);
    this.#options = options;
  }

  disconnect(): void {
    this.#chain.disconnect();
  }

  /** The live key, or undefined while there is none. */
  getKey(): Promise<ThresholdKey | undefined> {
    return queryKey(this.#queries);
  }

  /** The round of the batch that was sealed at a height, checked against the key that the node names. */
  async getBeacon(height: number): Promise<BeaconRound & { readonly randomness: Uint8Array }> {
    const round = await queryBeacon(this.#queries, height);
    return { ...round, randomness: verifyBeacon(round) };
  }

  /** A block's envelope, or undefined if ordering was off. The default is the latest block. */
  async getEnvelope(height?: number): Promise<Envelope | undefined> {
    const [first] = (await this.#chain.getBlock(height)).txs;
    return first && decodeEnvelope(first);
  }

  /**
   * Signs a transaction, seals it, sends it, and waits for its result.
   *
   * The fee is the transaction's own. It cannot be "auto", since simulating the
   * transaction would show it to the node. Calls for one sender run one after
   * another, so that none opens ahead of its predecessor.
   */
  sealAndBroadcast(from: Sender, messages: readonly EncodeObject[], fee: StdFee, options: SealOptions = {}): Promise<SealedTxResult> {
    return this.#inTurn(from.address, async () => {
      if (!/^[1-9]\d*$/.test(String(fee.gas))) {
        throw new Error("give the transaction a fee with a fixed gas limit: estimating it would show the transaction to the node");
      }
      this.#gasPrice();
      const key = await this.#keyToSealTo(options.key);
      const registry = this.#options.registry ?? new Registry(defaultRegistryTypes);
      const { accountNumber, sequence } = await this.#chain.getSequence(from.address);
      const tx = await draft(from, registry.encodeTxBody({ messages, memo: options.memo }), fee, sequence);
      const signedTx = await sign(from, tx, await this.#chain.getChainId(), accountNumber);
      return this.#carry(options.carrier ?? from, signedTx, key);
    });
  }

  /** Seals a transaction that is already signed, sends it, and waits for its result. */
  async broadcastSealed(carrier: Sender, signedTx: Uint8Array, options: Pick<SealOptions, "key"> = {}): Promise<SealedTxResult> {
    return this.#carry(carrier, signedTx, await this.#keyToSealTo(options.key));
  }

  async #carry(from: Sender, signedTx: Uint8Array, key: ThresholdKey): Promise<SealedTxResult> {
    const innerGas = gasLimitOf(signedTx);
    const chainId = await this.#chain.getChainId();
    const { accountNumber } = await this.#chain.getSequence(from.address);
    const signer = fromBech32(from.address, maxAddressLength).data;
    const ciphertext = seal({ chainId, keyId: key.id, sealingKey: key.sealingKey, signer }, signedTx);
    const body = carrierBody(from.address, ciphertext, innerGas);
    const withGas = (gas: number) => draft(from, body, calculateFee(gas, this.#gasPrice()), 0);

    // The trial has a fee so that paying it is counted. The inner gas is exact, and needs no margin.
    const used = await simulate(this.#queries, encode(await withGas(innerGas), new Uint8Array()));
    const carrier = await sign(from, await withGas(innerGas + Math.ceil((used - innerGas) * 1.15)), chainId, accountNumber);
    return awaitOutcome(this.#chain, {
      carrierHash: await this.#chain.broadcastTxSync(carrier),
      innerHash: txHash(signedTx),
      timeoutMs: this.#options.timeoutMs ?? carrierLifeMs + 60_000,
      pollIntervalMs: this.#options.pollIntervalMs ?? 500,
    });
  }

  async #keyToSealTo(trusted: ThresholdKey | undefined): Promise<ThresholdKey> {
    if (!(await queryBlind(this.#queries))) {
      throw new Error("blind is off on this chain: send the transaction plain");
    }
    const key = trusted ?? (await this.getKey());
    if (key === undefined) {
      throw new Error("the validators have no threshold key yet: try again in a few blocks");
    }
    return key;
  }

  #gasPrice(): GasPrice | string {
    if (this.#options.gasPrice === undefined) {
      throw new Error('connect with a gasPrice, such as "0.025ufair", for the carrier\'s fee');
    }
    return this.#options.gasPrice;
  }

  async #inTurn<T>(sender: string, call: () => Promise<T>): Promise<T> {
    const turn = (this.#turns.get(sender) ?? Promise.resolve()).then(call, call);
    this.#turns.set(sender, turn);
    try {
      return await turn;
    } finally {
      if (this.#turns.get(sender) === turn) {
        this.#turns.delete(sender);
      }
    }
  }
}
