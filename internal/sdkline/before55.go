//go:build sdk53 || sdk54

package sdkline

// GasTx is a transaction that asks for gas.
type GasTx interface{ GetGas() uint64 }
