// Package types holds the sequencer's messages, their bounds, and the running
// hash that the chain and its readers both compute.
package types

import (
	"cosmossdk.io/collections"
	errorsmod "cosmossdk.io/errors"
)

const (
	// ModuleName names the module, and its section of a genesis.
	ModuleName = "sequencer"
	// StoreKey names its store.
	StoreKey = ModuleName
)

// HeadsPrefix and a namespace's name are the key of its Head.
var HeadsPrefix = collections.NewPrefix(1)

// The module's errors. Clients may match on their codes.
var (
	ErrNamespace      = errorsmod.Register(ModuleName, 2, "invalid namespace")
	ErrSize           = errorsmod.Register(ModuleName, 3, "invalid size")
	ErrInvalidGenesis = errorsmod.Register(ModuleName, 4, "invalid genesis")
)
