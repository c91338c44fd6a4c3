package race

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/adversary"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/home"
	"github.com/fairorder/fairchain/x/fairorder/ordering"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// field is the chain that a run is made on, and the attacker's place in it.
type field struct {
	home   *home.Home
	client *rpc.Client // the honest nodes, and then the attacker's
	honest int
	params types.Params
	policy types.Policy
	sealer *rpc.Sealer // nil if victims send plain

	// attacker is the index of the validator that attacks. With none it is -1 and
	// validator is nil, and the bot is shown each victim as soon as one node has it.
	attacker  int
	validator *rpc.Node
	// bot is the attacker's client, beside every honest node.
	bot *contest.Attacker
}

// attackerIn prefers the validator that knows more attacks.
func attackerIn(h *home.Home) int {
	for _, behaviour := range []string{adversary.LateChoice, adversary.Frontrun} {
		if i := slices.IndexFunc(h.Nodes, func(n home.Node) bool { return n.Byzantine == behaviour }); i >= 0 {
			return i
		}
	}
	return -1
}

func connect(ctx context.Context, h *home.Home, o Options) (f *field, err error) {
	urls := h.HonestRPCs()
	if len(urls) == 0 {
		return nil, errors.New("a race needs an honest node: run `fairchaind localnet up` again with --byzantine node0=honest")
	}
	f = &field{home: h, honest: len(urls), attacker: attackerIn(h)}
	if f.attacker >= 0 {
		urls = append(urls, h.Nodes[f.attacker].RPC())
	}
	if f.client, err = rpc.Dial(ctx, urls...); err != nil {
		return nil, err
	}
	f.bot = contest.NewAttacker(f.client.Nodes[:f.honest], make([]time.Duration, f.honest))
	if f.attacker >= 0 {
		f.validator = f.client.Nodes[f.honest]
		if _, err = f.validator.Status(ctx); err != nil {
			err = fmt.Errorf("the attacker is down: run `fairchaind localnet start %s`", h.Nodes[f.attacker].Name)
		}
	}
	if err == nil {
		err = f.readSettings(ctx, o.Plain)
	}
	if err != nil {
		f.client.Close()
	}
	return f, err
}

func (f *field) readSettings(ctx context.Context, plain bool) (err error) {
	if f.params, err = f.client.Params(ctx); err != nil {
		return err
	}
	res, err := types.NewQueryClient(f.client).Policy(ctx, &types.QueryPolicyRequest{})
	if err != nil {
		return err
	}
	if f.policy = res.Policy; !f.params.Blind || plain {
		return nil
	}
	if f.policy.LightCarriersOnly {
		return errors.New("victims seal with MsgSeal, which this chain's light_carriers_only refuses: add --plain")
	}
	f.sealer, err = f.client.Sealer(ctx)
	return err
}

func (f *field) choosesLate() bool {
	return f.attacker >= 0 && f.home.Nodes[f.attacker].Byzantine == adversary.LateChoice
}

// Strongest gives the best attack that the localnet's attacker has on its chain.
func Strongest(ctx context.Context, h *home.Home, o Options) (contest.Attack, error) {
	f, err := connect(ctx, h, o)
	if err != nil {
		return "", err
	}
	defer f.client.Close()
	switch {
	case f.choosesLate() && f.sealer != nil:
		return contest.Opener, nil
	case f.choosesLate() && f.params.Rule() != ordering.None && !o.FirstHop:
		return contest.LateChoice, nil
	}
	return contest.Answer, nil
}

func (r *run) checkAttack() error {
	switch {
	case r.Attack.Chooses() && !r.choosesLate():
		return fmt.Errorf("--attack %s needs a faulty validator: run `fairchaind localnet down`, and then `up` with --byzantine NODE=late-choice", r.Attack)
	case r.Attack.Opens() && !r.params.Blind:
		return fmt.Errorf("--attack %s needs batches to open: use a chain started with --blind", r.Attack)
	case r.Attack == contest.OpenerTimeout && r.sealer == nil:
		return errors.New("--attack opener-timeout seals its claims as the victims do: leave out --plain")
	case r.Attack == contest.LateChoice && (r.params.Rule() == ordering.None || r.honest < 2):
		return errors.New("--attack late-choice breaks a tie between reports: use a chain with an arrival rule and two honest validators or more")
	}
	return nil
}

func (r *run) attackerName() string {
	if r.attacker < 0 || r.Attack == contest.Guess {
		return "client"
	}
	return r.home.Nodes[r.attacker].Name
}

// signUnordered makes a transaction that waits for none of its signer's others.
func (f *field) signUnordered(by *rpc.Account, msgs ...sdk.Msg) ([]byte, error) {
	return f.client.Sign(by, rpc.Draft{Msgs: msgs, Gas: rpc.DefaultGas * uint64(len(msgs)), Unordered: true})
}
