// Package upstream holds example chains that run other people's modules with fair
// ordering. Those modules are on SDK 0.54, so this one builds only beside the unpacked
// source for that line, as ../fairorder. "make compat" sets that up.
package upstream
