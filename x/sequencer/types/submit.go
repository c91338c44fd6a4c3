package types

import (
	"regexp"
	"slices"
)

// The bounds on one message.
const (
	MaxNamespaceBytes = 64
	MaxNamespaces     = 16
	MaxDataBytes      = 256 << 10
)

// What a message pays, beyond its transaction's size and its reads and writes.
const (
	// GasPerByte pays for the event in which nodes keep the data a second time.
	GasPerByte = 10
	// GasPerNewNamespace pays for a head, which stays in state for good.
	GasPerNewNamespace = 20_000
)

// A name is safe in a URL, an event query, a terminal and a list with commas.
var namespacePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)

// ValidateNamespace refuses a name that no message can have.
func ValidateNamespace(name string) error {
	if len(name) > MaxNamespaceBytes || !namespacePattern.MatchString(name) {
		return ErrNamespace.Wrapf("%.80q must be 1 to %d ASCII letters, digits, '.', '_' or '-', and begin with a letter or digit", name, MaxNamespaceBytes)
	}
	return nil
}

// ValidateBasic runs in CheckTx, so that a message out of bounds costs no fee.
func (m *MsgSubmit) ValidateBasic() error {
	if n := len(m.Namespaces); n == 0 || n > MaxNamespaces {
		return ErrNamespace.Wrapf("a message goes to 1 to %d namespaces, not %d", MaxNamespaces, n)
	}
	for i, name := range m.Namespaces {
		if err := ValidateNamespace(name); err != nil {
			return err
		}
		if slices.Contains(m.Namespaces[:i], name) {
			return ErrNamespace.Wrapf("%q is named twice", name)
		}
	}
	switch {
	case len(m.Data) == 0:
		return ErrSize.Wrap("the message is empty")
	case len(m.Data) > MaxDataBytes:
		return ErrSize.Wrapf("the message is over %d bytes: split it", MaxDataBytes)
	}
	return nil
}

// GasLimit is enough for a transaction with one signature and this message
// alone, under the SDK's default costs, even if all of its namespaces are new.
// It asks no node, so it suits a message that will be sealed.
func (m *MsgSubmit) GasLimit() uint64 {
	const transaction, head, txByte = 110_000, 12_000, 10
	return transaction + (head+GasPerNewNamespace)*uint64(len(m.Namespaces)) + (txByte+GasPerByte)*uint64(len(m.Data))
}
