package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"net"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/types/module"

	"github.com/fairorder/fairchain/internal/client/gateway"
)

const gatewayHelp = `Serve a CometBFT RPC and a REST API that seal whatever a wallet broadcasts. The
wallet needs no change but its endpoint, and gets its transaction's own hash.

WHOEVER RUNS THE GATEWAY CAN READ EVERY TRANSACTION THAT PASSES THROUGH IT.

It pays for light carriers from a deposit, which --from opens on the first run.
It proves the sealing key from --trust-height and --trust-hash, or else from the
header that it proved last. With neither, it takes the first node's word once.`

type gatewayOptions struct {
	gateway.Config
	rpcAddress, apiAddress string
	depositID              uint64
	signers                []string

	amount, budget, signerBudget, maxGasPrice string
	maxGas                                    uint64
}

// GatewayCommand returns `gateway`, which serves the REST routes of these modules.
// It needs the client context that the chain's `tx` commands have.
func GatewayCommand(modules module.BasicManager) *cobra.Command {
	o := &gatewayOptions{Config: gateway.Config{Modules: modules}}
	cmd := &cobra.Command{
		Use:     "gateway",
		Short:   "Seal the transactions of any wallet",
		Long:    gatewayHelp,
		Example: "  gateway --node https://rpc.example --from alice --trust-height 120 --trust-hash 4F0C…",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	f := cmd.Flags()
	f.StringSliceVar(&o.Nodes, flags.FlagNode, nil, "a node's RPC; repeat it to send to several (default: the one in client.toml)")
	f.StringVar(&o.TrustedNode, "trusted-node", "", "the RPC of a node that may read transactions: it simulates them, and answers every read")
	f.StringVar(&o.rpcAddress, "rpc-address", "127.0.0.1:16657", "where to serve the RPC")
	f.StringVar(&o.apiAddress, "api-address", "127.0.0.1:11317", "where to serve REST")
	f.StringSliceVar(&o.Origins, "origin", gateway.LocalOrigins, "the web pages that may call it, each with at most one *")
	f.StringSliceVar(&o.Queries, "allow-query", nil, "a further gRPC service to forward, as in cosmwasm.wasm.v1.Query, or SERVICE/METHOD")
	f.String(flags.FlagFrom, "", "the key that owns the deposit")
	f.Uint64Var(&o.depositID, flagDeposit, 0, "pay from this deposit instead, whose spending key is in --home")
	f.StringVar(&o.amount, "amount", "", "the size of a new deposit (default: 100000000 of the node's fee denomination, or else the staking one)")
	f.StringVar(&o.budget, "budget", "", "the most to pay in an hour (default: a tenth of --amount)")
	f.StringVar(&o.signerBudget, "signer-budget", "", "the most to pay in an hour for one signer (default: a quarter of --budget)")
	f.StringVar(&o.maxGasPrice, "max-gas-price", "", "the highest price to pay (default: ten times the node's at the start, or a billionth of --amount)")
	f.Uint64Var(&o.maxGas, "max-gas", gateway.DefaultMaxGas, "the most gas that a transaction may ask for")
	f.StringSliceVar(&o.signers, "signer", nil, "serve only these addresses (default: any)")
	f.String(flags.FlagChainID, "", "stop unless the node is on this chain")
	f.StringP(flags.FlagOutput, "o", flags.OutputFormatText, "output format: text or json")
	addTrustFlags(cmd)
	flags.AddKeyringFlags(f)
	return cmd
}

func (o *gatewayOptions) run(cmd *cobra.Command) error {
	ctx, err := client.GetClientTxContext(cmd)
	if err != nil {
		return err
	}
	if len(o.Nodes) == 0 {
		o.Nodes = []string{ctx.NodeURI}
	}
	o.Encoding, o.Log = ctx, log.New(cmd.ErrOrStderr(), "", log.LstdFlags).Printf
	// A port that is taken should stop it before it has opened a deposit.
	rpc, err := listen("--rpc-address", o.rpcAddress)
	if err != nil {
		return err
	}
	defer rpc.Close()
	api, err := listen("--api-address", o.apiAddress)
	if err != nil {
		return err
	}
	defer api.Close()

	running, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	cmd.SetContext(running)
	record, err := o.setUp(cmd, ctx)
	if err != nil {
		return err
	}
	defer o.Wallet.Close()
	g, err := gateway.New(running, o.Config)
	if err != nil {
		return err
	}
	if err := o.announce(cmd, rpc, api); err != nil {
		return err
	}
	go record.keepFresh(running, o.Wallet, o.Log)
	return g.Serve(running, rpc, api)
}

// listen takes a bare port for one on loopback, so that only naming a host opens it to others.
func listen(flag, address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fmt.Errorf("%s is %q: write HOST:PORT, as in 127.0.0.1:16657", flag, address)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
	if err != nil {
		return nil, fmt.Errorf("%w: choose another %s", err, flag)
	}
	return listener, nil
}

func (o *gatewayOptions) announce(cmd *cobra.Command, rpc, api net.Listener) error {
	o.Log("Whoever runs this gateway can read every transaction that passes through it.")
	for _, l := range []net.Listener{rpc, api} {
		if !l.Addr().(*net.TCPAddr).IP.IsLoopback() {
			o.Log("%s is open to other machines, and is not encrypted: put TLS in front of it.", l.Addr())
		}
	}
	ready := struct {
		RPC     string `json:"rpc"`
		API     string `json:"api"`
		Deposit uint64 `json:"deposit"`
	}{RPC: "http://" + rpc.Addr().String(), API: "http://" + api.Addr().String(), Deposit: o.Deposit.ID}
	if cmd.Flag(flags.FlagOutput).Value.String() == flags.OutputFormatJSON {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(ready)
	}
	limits, w := o.Limits, newTable(cmd)
	row(w, "rpc", ready.RPC)
	row(w, "api", ready.API)
	row(w, "deposit", ready.Deposit)
	row(w, "pays in an hour", fmt.Sprintf("%s%s at most, and %s%[2]s for one signer", limits.Budget, limits.MaxGasPrice.Denom, limits.SignerBudget))
	return w.Flush()
}
