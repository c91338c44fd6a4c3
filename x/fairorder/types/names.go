// Package types holds the module's messages, parameters, events and errors.
// Every stored or transmitted format here carries a version, and a later
// release reads all earlier ones.
package types

const (
	// ModuleName is the module's name in genesis, errors and commands.
	ModuleName = "fairorder"
	// StoreKey is the name of the module's store.
	StoreKey = ModuleName
)

// The versions of the formats that this release writes.
const (
	GenesisVersion   = 1
	EnvelopeVersion  = 1
	ExtensionVersion = 1
)
