// Package feemarket gives this node's gas price under the name by which CosmJS asks
// a chain for one: the query of Skip's feemarket module.
package feemarket

import (
	"context"
	"fmt"

	gogotypes "github.com/cosmos/gogoproto/types"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/cosmos/cosmos-sdk/baseapp"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	protoPackage = "feemarket.feemarket.v1"
	service      = protoPackage + ".Query"
	method       = "GasPrices"
	path         = "/" + service + "/" + method
)

// Source is the part of types.MempoolServer that has the price.
type Source interface {
	GasPrice(context.Context, *types.GasPriceRequest) (*types.GasPriceResponse, error)
}

// Register adds the query, unless the application has a fee market that serves it.
func Register(router *baseapp.GRPCQueryRouter, source Source) error {
	if router.Route(path) != nil {
		return nil
	}
	if err := describe(); err != nil {
		return fmt.Errorf("describe %s: %w", path, err)
	}
	router.RegisterService(&grpc.ServiceDesc{
		ServiceName: service,
		HandlerType: (*Source)(nil),
		Methods:     []grpc.MethodDesc{{MethodName: method, Handler: handle}},
	}, source)
	return nil
}

// On the wire, CosmJS's request is a StringValue with a denomination, and its
// response is a GasPriceResponse with nothing but prices.
func handle(source any, ctx context.Context, decode func(any) error, intercept grpc.UnaryServerInterceptor) (any, error) { //nolint:revive // gRPC's signature
	denom := new(gogotypes.StringValue)
	if err := decode(denom); err != nil {
		return nil, err
	}
	answer := func(ctx context.Context, _ any) (any, error) { return prices(ctx, source.(Source), denom.Value) }
	if intercept == nil {
		return answer(ctx, denom)
	}
	return intercept(ctx, denom, &grpc.UnaryServerInfo{Server: source, FullMethod: path}, answer)
}

// prices keeps only the denomination that was asked for, as CosmJS takes the last
// price in the answer whatever its coin.
func prices(ctx context.Context, source Source, denom string) (*types.GasPriceResponse, error) {
	res, err := source.GasPrice(ctx, &types.GasPriceRequest{})
	if err != nil {
		return nil, err
	}
	if denom == "" {
		return &types.GasPriceResponse{Prices: res.Prices}, nil
	}
	if err := sdk.ValidateDenom(denom); err != nil {
		return nil, status.Error(codes.InvalidArgument, "the request names no valid denomination")
	}
	price := res.Prices.AmountOf(denom)
	if price.IsZero() && !res.Prices.IsZero() {
		return nil, status.Errorf(codes.NotFound, "this node takes no fee in %s: its prices are %s", denom, res.Prices)
	}
	return &types.GasPriceResponse{Prices: sdk.DecCoins{{Denom: denom, Amount: price}}}, nil
}
