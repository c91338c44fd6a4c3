import { concatHex, numberToHex, size } from "viem";

// Whatever it is sent, it adds one to its count, logs that under the caller's address, and returns it.
const runtime = concatHex([
  "0x5f54", // PUSH0 SLOAD
  "0x600101", // PUSH1 1, ADD
  "0x805f55", // DUP1 PUSH0 SSTORE
  "0x5f52", // PUSH0 MSTORE
  "0x3360205fa1", // CALLER, PUSH1 32, PUSH0 LOG1
  "0x60205ff3", // PUSH1 32, PUSH0 RETURN
]);

/** The creation code of a contract that gives each caller its place in line. */
export const counter = concatHex([
  "0x60", // PUSH1
  numberToHex(size(runtime), { size: 1 }),
  "0x8060095f39", // DUP1, PUSH1 9, PUSH0 CODECOPY
  "0x5ff3", // PUSH0 RETURN
  runtime,
]);
