package stream

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strings"

	"github.com/fairorder/fairchain/x/sequencer/types"
)

type (
	txResult struct{ Events list[event] }
	event    struct {
		Type       string
		Attributes list[attribute]
	}
	attribute struct{ Key, Value string }
)

func (r txResult) wanted() bool { return len(r.Events) > 0 }
func (e event) wanted() bool    { return e.Type == types.EventType }
func (a attribute) wanted() bool {
	return a.Key == types.AttributePlace || a.Key == types.AttributeRecord
}

// list is a JSON array without the items that we do not want. Decoded whole, an
// answer full of "{}" would take many times its own size.
type list[T interface{ wanted() bool }] []T

// UnmarshalJSON implements json.Unmarshaler.
func (l *list[T]) UnmarshalJSON(array []byte) error {
	items := json.NewDecoder(bytes.NewReader(array))
	if _, err := items.Token(); err != nil {
		return err
	}
	for items.More() {
		var item T
		if err := items.Decode(&item); err != nil {
			return err
		}
		if item.wanted() {
			*l = append(*l, item)
		}
	}
	return nil
}

// records gives the namespace's records among some events, if the message is one of them.
func (p place) records(events []event) (records [][]byte) {
	present := false
	for _, e := range events {
		ours := func(a attribute) bool {
			return a.Key == types.AttributePlace && strings.HasPrefix(a.Value, p.namespace+":")
		}
		if !slices.ContainsFunc(e.Attributes, ours) {
			continue
		}
		for _, a := range e.Attributes {
			present = present || a == attribute{Key: types.AttributePlace, Value: p.text}
			if a.Key == types.AttributeRecord {
				record, _ := base64.StdEncoding.DecodeString(a.Value) // a spoilt one will not have the right hash
				records = append(records, record)
			}
		}
	}
	if !present {
		return nil
	}
	return records
}
