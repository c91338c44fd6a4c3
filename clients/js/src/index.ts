/**
 * A CosmJS companion for chains that run x/fairorder. It seals transactions,
 * reads envelopes and checks the beacon, in Node and in the browser.
 */
export { permutation, verifyBeacon, type BeaconRound } from "./beacon.js";
export { FairorderClient, type ClientOptions, type SealOptions } from "./client.js";
export { decodeEnvelope, type Envelope, type SignedExtension } from "./envelope.js";
export { SealedTxError, type SealedTxFailure, type SealedTxResult } from "./outcome.js";
export { type ThresholdKey } from "./queries.js";
export { seal, type SealTarget } from "./seal.js";
export { type Sender } from "./sign.js";
