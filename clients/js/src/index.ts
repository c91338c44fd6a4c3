/**
 * A CosmJS companion for chains that run x/fairorder. It seals transactions,
 * reads envelopes and checks the beacon, in Node and in the browser.
 */
export { permutation, verifyBeacon, type BeaconRound } from "./beacon.js";
export { FairorderClient, type ClientOptions, type LightOptions, type SealOptions, type SignOptions } from "./client.js";
export { depositAminoConverters, depositId, depositTypes, newSpendingKey, type Deposit, type DepositKey } from "./deposit.js";
export { decodeEnvelope, type Envelope, type SignedExtension } from "./envelope.js";
export { type Validator } from "./header.js";
export { decodeLightCarrier, lightCarrier, type LightCarrier, type LightTerms } from "./light.js";
export { SendError } from "./nodes.js";
export { SealedTxError, type SealedTxFailure, type SealedTxResult } from "./outcome.js";
export { type ThresholdKey } from "./queries.js";
export { seal, type SealTarget } from "./seal.js";
export { type Sender } from "./sign.js";
export { type ProvenKey, type Trust } from "./trust.js";
