//go:build !sdk53

package sdkline

import servertypes "github.com/cosmos/cosmos-sdk/server/types"

// AppMempool says whether CometBFT has the app mempool.
const AppMempool = true

// HandlerField gives the path in BaseApp of the handler with that name.
func HandlerField(name string) string { return "abciHandlers." + name }

// ToCreator gives a NewApp the line's signature.
func ToCreator(create NewApp) servertypes.AppCreator { return create }

// FromCreator undoes ToCreator.
func FromCreator(create servertypes.AppCreator) NewApp { return create }
