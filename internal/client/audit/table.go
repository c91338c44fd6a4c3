package audit

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/fairorder/fairchain/internal/client/proven"
)

// WriteTable prints the report for a reader. It prints nothing if no block passed.
func (r *Report) WriteTable(out io.Writer) error {
	if r.To == 0 {
		return nil
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "Blocks %d to %d of %s passed: %d checked, with %d transactions and %d signed reports.\n",
		r.From, r.To, proven.Printable(r.ChainID), r.Blocks, r.Transactions, r.Reports)
	if r.Beacons+r.Unsealed > 0 {
		fmt.Fprintf(w, "Beacon rounds and their permutations: %d. Sealed transactions opened: %d.\n", r.Beacons, r.Unsealed)
	}
	if r.Skipped+r.Stalled > 0 {
		fmt.Fprintf(w, "Transactions that skipped evidence, as their classes allow: %d. Blocks made in a stall: %d.\n", r.Skipped, r.Stalled)
	}
	if r.Blocks > 0 {
		r.writeBlocks(w)
	}
	r.writeLimits(w)
	return w.Flush()
}

func (r *Report) writeBlocks(w io.Writer) {
	onOff := map[bool]string{true: "on", false: "off"}
	fmt.Fprintln(w, "\nFROM\tTO\tARRIVAL RULE\tSHUFFLE\tBLIND")
	for _, p := range r.Periods {
		note := ""
		if p.ArrivalRule == "none" && !p.Shuffle && !p.Blind {
			note = "    (any order is valid)"
		}
		fmt.Fprintf(w, "%d\t%d\t%s\t%s\t%s%s\n", p.From, p.To, p.ArrivalRule, onOff[p.Shuffle], onOff[p.Blind], note)
	}
	fmt.Fprintln(w, "\nPROPOSER\tBLOCKS\tEMPTY\tENDED EARLY\tBODY MISSING\tNO EVIDENCE\tFALLBACK")
	for _, p := range r.Proposers {
		fmt.Fprintf(w, "%s\t%d\t%d\t%d\t%d\t%d\t%d\n", p.Address, p.Blocks, p.Empty, p.Early, p.Missing, p.NoEvidence, p.Fallback)
	}
}

func (r *Report) writeLimits(w io.Writer) {
	fmt.Fprintln(w)
	for _, b := range r.Unchecked {
		fmt.Fprintf(w, "Not checked: the order of block %d (%d transactions), as no node can prove the state before it.\n", b.Height, b.Transactions)
	}
	if r.Pruned {
		fmt.Fprintf(w, "Not checked: the blocks before %d, the earliest height that this node can prove.\n", r.From)
	}
	if r.Trust.Given {
		fmt.Fprintf(w, "Trusted: header %d, with the hash that you gave.\n", r.Trust.Height)
		return
	}
	fmt.Fprintf(w, "Taken on trust from the node: header %d, with hash %s.\n", r.Trust.Height, r.Trust.Hash)
	fmt.Fprintln(w, "To trust no node, give --trust-height and --trust-hash from another source.")
}
