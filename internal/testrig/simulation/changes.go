package simulation

import (
	"fmt"
	"slices"

	cmttypes "github.com/cometbft/cometbft/types"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/testrig/simnet"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// changes tracks governance and stake. Each kind has one change under way at a time.
type changes struct {
	motion, stake []byte
	// stakeFree is the height from which the last change of stake is in force.
	stakeFree int64
	accused   *simnet.Node
	// gone validators have been jailed for good, or have left.
	gone, rotated []*simnet.Node
}

func (s *sim) change() {
	c := &s.changes
	if (c.motion == nil || s.checker.Succeeded(c.motion)) && s.chance(s.world.motions) {
		s.move()
	}
	if c.stake != nil && s.checker.Succeeded(c.stake) {
		c.stake, c.stakeFree = nil, s.net.Height()+2
	}
	if c.stake == nil && c.accused == nil && s.net.Height() >= c.stakeFree && s.chance(s.world.stakeChanges) {
		s.restake()
	}
}

// move proposes any other combination and limits, or other blocks.
func (s *sim) move() {
	var msg sdk.Msg
	if s.chance(75) {
		params := s.drawParams(s.Uint64N(16))
		msg = s.net.NewParams(func(p *types.Params) { *p = params })
		s.note("motion: parameters", &params)
	} else {
		block := s.drawBlock(len(s.net.Nodes))
		msg = s.net.NewConsensus(func(p *cmttypes.ConsensusParams) { p.Block = block })
		s.note("motion: blocks", block)
	}
	if tx, _ := s.net.Motion(msg); s.submit(s.anyNode(), tx) {
		s.changes.motion = tx
	}
}

// restake changes one validator's stake or key, if that leaves under a third faulty.
func (s *sim) restake() {
	c, n := &s.changes, s.anyNode()
	power, more := n.Power(), int64(s.between(50, 150))
	var what string
	var msg sdk.Msg
	switch roll := s.IntN(5); {
	case slices.Contains(c.gone, n):
	case power == 0 && s.tolerable(n, more):
		what, msg = "join", n.Join(more)
	case power == 0:
	case roll == 0 && s.tolerable(n, power+more):
		what, msg = "bond", n.Bond(more)
	case roll == 1 && power > 80 && s.tolerable(n, power-power/3):
		what, msg = "unbond", n.Bond(-power/3)
	case roll == 2 && s.tolerable(n, 0):
		what, msg, c.gone = "leave", n.Bond(-power), append(c.gone, n)
	case roll == 3 && s.tolerable(n, 0):
		c.accused, c.gone = n, append(c.gone, n)
	case roll == 4 && !slices.Contains(c.rotated, n): // SDK 0.55+
		what, msg, c.rotated = "rotate", n.RotateKey(), append(c.rotated, n)
	}
	if msg == nil {
		return
	}
	s.note("stake: "+what, fmt.Sprint(n, " ", more))
	if tx := s.sign(n.Operator, simnet.Tx{Msgs: []sdk.Msg{msg}, Unordered: true, Gas: 500_000}, 0); s.submit(s.anyNode(), tx) {
		c.stake = tx
	}
}

// tolerable reports whether under a third would be faulty if a node had this power.
func (s *sim) tolerable(changed *simnet.Node, to int64) bool {
	var total, bad, validators int64
	for _, n := range s.net.Nodes {
		power := n.Power()
		if n == changed {
			power = to
		}
		if total, validators = total+power, validators+min(power, 1); s.isFaulty(n) {
			bad += power
		}
	}
	return 3*bad < total && validators >= 2
}

// doubleSigners names a validator for the next proposals to convict.
func (s *sim) doubleSigners() []*simnet.Node {
	c := &s.changes
	if c.accused != nil && c.accused.Power() == 0 {
		s.note("stake: jail", c.accused)
		c.accused, c.stakeFree = nil, s.net.Height()+1
	}
	if c.accused == nil {
		return nil
	}
	return []*simnet.Node{c.accused}
}
