package swap

import (
	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"

	"github.com/fairorder/fairchain/x/swap/types"
)

// AutoCLIOptions describes `query swap` and `tx swap`.
func (appModule) AutoCLIOptions() *autocliv1.ModuleOptions {
	return &autocliv1.ModuleOptions{
		Query: &autocliv1.ServiceCommandDescriptor{
			Service: types.Query_serviceDesc.ServiceName,
			RpcCommandOptions: []*autocliv1.RpcCommandOptions{
				{RpcMethod: "Pools", Use: "pools", Short: "List the pools"},
				{RpcMethod: "Pool", Use: "pool POOL", Short: "Show a pool's reserves and shares", PositionalArgs: args("pool_id")},
				{
					RpcMethod: "Quote", Use: "quote POOL COIN", Short: "Say what a swap would get now",
					Example: "  fairchaind query swap quote 1 1000ufair", PositionalArgs: args("pool_id", "coin_in"),
				},
			},
		},
		Tx: &autocliv1.ServiceCommandDescriptor{
			Service: types.Msg_serviceDesc.ServiceName,
			RpcCommandOptions: []*autocliv1.RpcCommandOptions{
				{
					RpcMethod: "CreatePool", Use: "create-pool COIN,COIN", Short: "Open a pool of two coins, whose amounts set its price",
					Example: "  fairchaind tx swap create-pool 1000000ufair,1000000utoken --from heidi", PositionalArgs: args("reserves"),
				},
				{
					RpcMethod: "Deposit", Use: "deposit COIN,COIN MIN_SHARES", Short: "Buy a pool's shares with at most these coins",
					Example: "  fairchaind tx swap deposit 5000ufair,5000utoken 4900swap/1 --from heidi", PositionalArgs: args("max_in", "min_shares"),
				},
				{
					RpcMethod: "Withdraw", Use: "withdraw SHARES", Short: "Turn a pool's shares back into its coins",
					Example: "  fairchaind tx swap withdraw 4900swap/1 --min-out 4800ufair --from heidi", PositionalArgs: args("shares"),
					FlagOptions: map[string]*autocliv1.FlagOptions{"min_out": {Usage: "Fail rather than get less than these coins"}},
				},
				{
					RpcMethod: "Swap", Use: "swap POOL COIN MIN_OUT", Short: "Sell a coin to a pool, for at least MIN_OUT",
					Example: "  fairchaind tx swap swap 1 1000ufair 990utoken --from alice", PositionalArgs: args("pool_id", "coin_in", "min_out"),
				},
			},
		},
	}
}

func args(fields ...string) (positional []*autocliv1.PositionalArgDescriptor) {
	for _, field := range fields {
		positional = append(positional, &autocliv1.PositionalArgDescriptor{ProtoField: field})
	}
	return positional
}
