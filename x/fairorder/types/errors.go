package types

import (
	"google.golang.org/grpc/codes"

	errorsmod "cosmossdk.io/errors"
)

// The module's errors. Clients may match on their codes.
var (
	ErrInvalidParams  = errorsmod.Register(ModuleName, 2, "invalid parameters")
	ErrInvalidGenesis = errorsmod.Register(ModuleName, 3, "invalid genesis")
	ErrRefused        = errorsmod.Register(ModuleName, 4, "transaction refused")
	ErrLogFull        = errorsmod.Register(ModuleName, 5, "no room in the arrival log")
	ErrCarrier        = errorsmod.Register(ModuleName, 6, "carrier refused")
	ErrNoBeacon       = errorsmod.RegisterWithGRPCCode(ModuleName, 7, codes.NotFound, "no beacon round")
	ErrInvalidPolicy  = errorsmod.Register(ModuleName, 8, "invalid policy")
	ErrDeposit        = errorsmod.Register(ModuleName, 9, "deposit refused")
	ErrNoDeposit      = errorsmod.RegisterWithGRPCCode(ModuleName, 10, codes.NotFound, "no such deposit")
	ErrSealedOnly     = errorsmod.Register(ModuleName, 11, "must be sealed")
	ErrStricterClass  = errorsmod.Register(ModuleName, 12, "message is stricter than its transaction")
)
