import { fromBech32 } from "@cosmjs/encoding";
import { Registry, type EncodeObject, type OfflineSigner } from "@cosmjs/proto-signing";
import {
  calculateFee,
  defaultRegistryTypes,
  QueryClient,
  SigningStargateClient,
  StargateClient,
  type AminoTypes,
  type GasPrice,
  type IndexedTx,
  type StargateClientOptions,
  type StdFee,
} from "@cosmjs/stargate";
import type { CometClient, HttpEndpoint } from "@cosmjs/tendermint-rpc";
import { TxRaw } from "cosmjs-types/cosmos/tx/v1beta1/tx";

import { verifyBeacon, type BeaconRound } from "./beacon.js";
import { carrierBody, carrierLifeMs, gasLimitOf } from "./carrier.js";
import { queryDeposit, type Deposit, type DepositKey } from "./deposit.js";
import { decodeEnvelope, type Envelope } from "./envelope.js";
import { txHash } from "./hash.js";
import { carrierLifeBlocks, lightCarrier } from "./light.js";
import { Nodes } from "./nodes.js";
import { awaitOutcome, type SealedTxResult } from "./outcome.js";
import { queryBeacon, queryBlind, queryKey, simulate, type ThresholdKey } from "./queries.js";
import { seal } from "./seal.js";
import { draft, encode, sign, type Sender } from "./sign.js";
import { proveKey, type ProvenKey, type Trust } from "./trust.js";

/** The SDK's limit. CosmJS's default of Infinity is refused by recent releases of its bech32 library. */
const maxAddressLength = 1023;

export interface ClientOptions extends StargateClientOptions {
  /** What carriers pay, such as "0.025ufair". Sealing needs it. */
  readonly gasPrice?: GasPrice | string;
  /** Encodes the chain's own messages. The default knows the standard modules'. */
  readonly registry?: Registry;
  /** Lets an amino signer sign the chain's own messages in `signAndSendSealed`. */
  readonly aminoTypes?: AminoTypes;
  /** How long to wait for a result. The default outlasts its carrier. */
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

export interface LightOptions {
  /** Pays for the carrier. */
  readonly deposit: DepositKey;
  /** What the sealing key is proven against. */
  readonly trust: Trust;
}

/** The account number and sequence are yours to give, since asking a node for them names the sender. */
export interface SignOptions extends LightOptions {
  readonly accountNumber: bigint | number;
  readonly sequence: number;
  readonly memo?: string;
}

/** A connection to some nodes of a chain that runs x/fairorder. */
export class FairorderClient {
  readonly #chain: StargateClient;
  readonly #queries: QueryClient;
  readonly #options: ClientOptions;
  #nodes: Nodes;
  /** Each sender's latest call, for the next to wait on. */
  readonly #turns = new Map<string, Promise<IndexedTx>>();

  /** The calls whose names have "send" use all the nodes at once. The others use the first that answers now. */
  static async connect(endpoints: string | HttpEndpoint | readonly (string | HttpEndpoint)[], options: ClientOptions = {}): Promise<FairorderClient> {
    const nodes = Nodes.at([endpoints].flat());
    const client = new FairorderClient(await nodes.first(), options);
    client.#nodes = nodes;
    return client;
  }

  constructor(comet: CometClient, options: ClientOptions = {}) {
    this.#chain = StargateClient.create(comet, options);
    this.#queries = new QueryClient(comet);
    this.#options = options;
    this.#nodes = Nodes.of(comet);
  }

  disconnect(): void {
    this.#nodes.disconnect();
  }

  /** The live key, or undefined while there is none. */
  getKey(): Promise<ThresholdKey | undefined> {
    return queryKey(this.#queries);
  }

  /** The live key, proven against what you trust, by whichever node can. */
  async getProvenKey(trust: Trust): Promise<ProvenKey> {
    const keys = await this.#nodes.each((comet) => proveKey(comet, trust));
    return keys.reduce((newest, key) => (key.height > newest.height ? key : newest));
  }

  /** A deposit, as the node gives it. */
  getDeposit(id: bigint | number): Promise<Deposit> {
    return queryDeposit(this.#queries, id);
  }

  /** Hands a plain transaction to every node at once, and waits for its result. */
  send(signedTx: Uint8Array): Promise<IndexedTx> {
    return this.#nodes.send(signedTx, txHash(signedTx), this.#patience());
  }

  /** Seals a signed transaction in a light carrier, hands that to every node at once, and waits for the result. */
  async sendSealed(signedTx: Uint8Array, { deposit, trust }: LightOptions): Promise<IndexedTx> {
    const gasPrice = this.#gasPrice();
    const key = await this.getProvenKey(trust);
    const carrier = lightCarrier({ chainId: trust.chainId, key, deposit, gasPrice, expiryHeight: key.height + carrierLifeBlocks / 2 }, signedTx);
    return this.#nodes.send(carrier, txHash(signedTx), this.#patience());
  }

  /**
   * Signs with one prompt of a direct or amino signer, and then does as `sendSealed`.
   * No node learns of the sender before the transaction opens.
   *
   * Calls for one sender run one after another. If one leaves its sequence
   * unused, those that wait behind it fail unsent: they would open out of turn.
   */
  signAndSendSealed(
    from: { readonly signer: OfflineSigner; readonly address: string },
    messages: readonly EncodeObject[],
    fee: StdFee,
    options: SignOptions,
  ): Promise<IndexedTx> {
    const earlier = this.#turns.get(from.address)?.then(usedSequence, () => false);
    return this.#inTurn(from.address, async () => {
      if ((await earlier) === false) {
        throw new Error("nothing was sent, since the sender's previous transaction left its sequence unused");
      }
      checkGas(fee);
      this.#gasPrice();
      const { registry, aminoTypes } = this.#options;
      const signing = await SigningStargateClient.offline(from.signer, { registry, aminoTypes });
      const account = { chainId: options.trust.chainId, accountNumber: BigInt(options.accountNumber), sequence: options.sequence };
      return this.sendSealed(TxRaw.encode(await signing.sign(from.address, messages, fee, options.memo ?? "", account)).finish(), options);
    });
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
      checkGas(fee);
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
      ...this.#patience(),
    });
  }

  #patience(): { timeoutMs: number; pollIntervalMs: number } {
    return { timeoutMs: this.#options.timeoutMs ?? carrierLifeMs + 60_000, pollIntervalMs: this.#options.pollIntervalMs ?? 500 };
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

  async #inTurn<T extends IndexedTx>(sender: string, call: () => Promise<T>): Promise<T> {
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

function checkGas(fee: StdFee): void {
  if (!/^[1-9]\d*$/.test(String(fee.gas))) {
    throw new Error("give the transaction a fee with a fixed gas limit: estimating it would show the transaction to the node");
  }
}

/** A transaction that fails keeps the events of its ante handler, if it passed that. */
function usedSequence({ code, events }: IndexedTx): boolean {
  return code === 0 || events.some(({ attributes }) => attributes.some(({ key }) => key === "acc_seq"));
}
