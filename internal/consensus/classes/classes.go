// Package classes says what treatment the policy gives a transaction. That follows
// from its messages alone, so its sender has no say.
package classes

import (
	"time"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// Skip says when a proposer may add a transaction without reports. Lower is stricter.
type Skip uint8

// The values of Skip.
const (
	Never Skip = iota
	Stalled
	Always
)

var skips = map[string]Skip{types.SkipStalled: Stalled, types.SkipAlways: Always}

// Class is a treatment. Its zero value is that of a message with no class.
type Class struct {
	Delay      time.Duration
	SealedOnly bool
	Skip       Skip
}

// Lenient is the class that any other is at least as strict as.
var Lenient = Class{Skip: Always}

// And is the strictest of two, field by field.
func (c Class) And(other Class) Class {
	return Class{Delay: max(c.Delay, other.Delay), SealedOnly: c.SealedOnly || other.SealedOnly, Skip: min(c.Skip, other.Skip)}
}

// Skips reports whether a proposer may add it without reports.
func (c Class) Skips(stalled bool) bool { return c.Skip == Always || c.Skip == Stalled && stalled }

// execURL only wraps other messages. So a vote through authz is a vote, unless the policy says otherwise.
const execURL = "/cosmos.authz.v1beta1.MsgExec"

// Table is a policy's classes. It is immutable, and its zero value has none.
type Table struct {
	byKind map[txinfo.Kind]Class
	// Sealed is what a carrier gets, since it could hold anything.
	Sealed Class
	// mostLenient is the highest Skip of all.
	mostLenient Skip
}

var defaults = index(types.Policy{})

// New indexes a valid policy.
func New(policy types.Policy) Table {
	if len(policy.Classes) == 0 {
		return defaults
	}
	return index(policy)
}

func index(policy types.Policy) Table {
	t := Table{byKind: map[txinfo.Kind]Class{{TypeURL: execURL}: Lenient}, Sealed: Class{SealedOnly: true}}
	for _, listed := range policy.ClassesInForce() {
		c := Class{Delay: time.Duration(listed.DelayMs) * time.Millisecond, SealedOnly: listed.SealedOnly, Skip: skips[listed.SkipEvidence]}
		t.byKind[txinfo.Kind{TypeURL: listed.TypeUrl, Selector: listed.Selector}] = c
		t.Sealed, t.mostLenient = t.Sealed.And(c), max(t.mostLenient, c.Skip)
	}
	return t
}

// AnySkips reports whether some transaction could skip evidence.
func (t Table) AnySkips(stalled bool) bool { return Class{Skip: t.mostLenient}.Skips(stalled) }

// OfKind is the class of a visible message.
func (t Table) OfKind(kind txinfo.Kind) Class {
	if c, ok := t.byKind[kind]; ok {
		return c
	}
	return t.byKind[txinfo.Kind{TypeURL: kind.TypeURL}]
}

// OfType is the class of a message of which only the type is known: the strictest that it could have.
func (t Table) OfType(typeURL string) Class {
	c := t.byKind[txinfo.Kind{TypeURL: typeURL}]
	for kind, narrower := range t.byKind { // And gives the same in any order
		if kind.TypeURL == typeURL {
			c = c.And(narrower)
		}
	}
	return c
}

// Of is the class of a transaction.
func (t Table) Of(tx *txinfo.Info) Class {
	if tx.Carrier {
		return Class{Delay: t.Sealed.Delay}
	}
	if len(tx.Kinds) == 0 {
		return Class{}
	}
	c := Lenient
	for _, kind := range tx.Kinds {
		c = c.And(t.OfKind(kind))
	}
	return c
}

// RefusePlain is the error for a message that came unsealed and may not.
func RefusePlain(typeURL string) error {
	return types.ErrSealedOnly.Wrapf("this chain runs %s only from a sealed transaction, which needs blind to be on; "+
		"whoever has seen this one can still seal it and have it run, until its sequence is used", typeURL)
}

// CheckPlain refuses a transaction that must be sealed.
func (t Table) CheckPlain(tx *txinfo.Info) error {
	for _, kind := range tx.Kinds {
		if t.OfKind(kind).SealedOnly {
			return RefusePlain(kind.TypeURL)
		}
	}
	return nil
}
