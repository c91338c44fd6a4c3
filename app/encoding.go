package app

import (
	"sync"

	dbm "github.com/cosmos/cosmos-db"
	"github.com/cosmos/gogoproto/proto"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"
	"cosmossdk.io/log/v2"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/codec"
	"github.com/cosmos/cosmos-sdk/codec/address"
	codectypes "github.com/cosmos/cosmos-sdk/codec/types"
	"github.com/cosmos/cosmos-sdk/std"
	"github.com/cosmos/cosmos-sdk/types/module"
	authtx "github.com/cosmos/cosmos-sdk/x/auth/tx"
	"github.com/cosmos/cosmos-sdk/x/tx/signing"
)

// Encoding is what a client needs to read and write the chain's data.
type Encoding struct {
	Codec    codec.Codec
	Registry codectypes.InterfaceRegistry
	TxConfig client.TxConfig
	Amino    *codec.LegacyAmino
	// Basics gives each module's default genesis, checks and handwritten commands.
	Basics module.BasicManager
	// Commands describes, by module, the commands to build from its services.
	Commands map[string]*autocliv1.ModuleOptions
}

// NewEncoding returns the chain's codecs without opening a database. Callers
// share the result, and must not register further types on it.
func NewEncoding() Encoding { return sharedEncoding() }

var sharedEncoding = sync.OnceValue(func() Encoding {
	return assemble(log.NewNopLogger(), dbm.NewMemDB(), Config{}).encoding
})

// emptyEncoding knows the SDK's own types, and no module's.
func emptyEncoding() Encoding {
	registry, err := codectypes.NewInterfaceRegistryWithOptions(codectypes.InterfaceRegistryOptions{
		ProtoFiles: proto.HybridResolver,
		SigningOptions: signing.Options{
			AddressCodec:          address.NewBech32Codec(AddressPrefix),
			ValidatorAddressCodec: address.NewBech32Codec(validatorPrefix),
		},
	})
	if err != nil {
		panic(err) // only an option left out above can cause it
	}
	cdc := codec.NewProtoCodec(registry)
	enc := Encoding{
		Codec:    cdc,
		Registry: registry,
		TxConfig: authtx.NewTxConfig(cdc, authtx.DefaultSignModes),
		Amino:    codec.NewLegacyAmino(),
		Commands: map[string]*autocliv1.ModuleOptions{},
	}
	std.RegisterInterfaces(enc.Registry)
	std.RegisterLegacyAminoCodec(enc.Amino)
	return enc
}
