// Package ordering turns validators' reports of what they saw into one order
// of transactions.
//
// Each rule is a pure function of the evidence: integers only, no clock, no
// I/O, and no import outside the standard library. Any consensus engine that
// can agree on a set of reports, with a leader or without, can use it. Equal
// evidence gives an equal result on every machine, whatever the order of the
// reports, and no evidence makes it panic.
//
// The promises hold while under a third of the power is faulty, whichever
// reports the evidence leaves out, provided that each honest report is a
// gap-free prefix of what its validator saw:
//
//   - Median (G2): if every honest validator stamped a before any honest
//     validator stamped b, then b is never due ahead of a, or without it.
//   - Themis and RankedPairs (G3): if honest validators with two thirds of the
//     power received a before b, then a is in no later group than b. Where b is
//     due and a is not, a cycle of reported preferences joins them.
package ordering
