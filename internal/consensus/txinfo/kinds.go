package txinfo

import (
	"iter"
	"strings"

	sdk "github.com/cosmos/cosmos-sdk/types"
)

// maxSelectorBytes is the longest that a class can name.
const maxSelectorBytes = 128

// Kind is what a message's class is looked up by.
type Kind struct{ TypeURL, Selector string }

// Kind is that of one message, whatever it wraps.
func (r *Reader) Kind(msg sdk.Msg) Kind {
	kind := Kind{TypeURL: sdk.MsgTypeURL(msg)}
	if r.Selector != nil {
		if selector := r.Selector(msg); len(selector) <= maxSelectorBytes {
			kind.Selector = strings.Clone(selector)
		}
	}
	return kind
}

// Visible yields the kind of each message that a transaction will run, at any depth.
// It leaves out what a proposal holds, which runs only once that has passed.
func (r *Reader) Visible(tx sdk.Tx) iter.Seq[Kind] {
	return func(yield func(Kind) bool) { r.visit(tx.GetMsgs(), yield) }
}

func (r *Reader) visit(msgs []sdk.Msg, yield func(Kind) bool) bool {
	for _, msg := range msgs {
		kind := r.Kind(msg)
		if !yield(kind) || !strings.HasSuffix(kind.TypeURL, ".MsgSubmitProposal") && !r.visit(wrapped(msg), yield) {
			return false
		}
	}
	return true
}

func (r *Reader) kinds(tx sdk.Tx) (kinds []Kind) {
	seen := map[Kind]bool{}
	for kind := range r.Visible(tx) {
		if !seen[kind] {
			seen[kind], kinds = true, append(kinds, kind)
		}
	}
	return kinds
}
