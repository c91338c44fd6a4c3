package state

import (
	"context"
	"errors"

	storetypes "github.com/cosmos/cosmos-sdk/store/v2/types"
	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/x/fairorder/types"
)

// RulesVersion is the version of the rules, and of the store's layout, that a new
// chain runs. A chain that began under an earlier one keeps it until its migration.
const RulesVersion = 2

// Rules are all the ways in which the versions differ. The blocks before an
// upgrade are checked by the rules that they were made under.
type Rules struct {
	Version uint32
	// Policy lets governance set one, and Duties counts what validators miss.
	Policy, Duties bool
	// PoolReports keeps reports usable while blocks order nothing.
	PoolReports bool
	// BoundExtensions refuses the parts of an extension that are switched off.
	BoundExtensions bool
	// MeterProposals charges gas for checking a proposal's parameters.
	MeterProposals bool
	// LoseOldKeysFirst spares the live key while a shut batch also needs a replaced one.
	LoseOldKeysFirst bool
	// LightCarriers may be taken, and deposits opened.
	LightCarriers bool
	// Scheme2 ciphertexts may be taken. Light carriers rely on it.
	Scheme2 bool
	// SizeChunks picks a batch's chunk size by the number of shares.
	SizeChunks bool
	// GossipShares lets nodes send a batch's shares straight after its commit.
	GossipShares bool
	// Classes gives messages their treatments, and lets proposers declare a stall.
	Classes bool
	// Origins keeps in the queue when and how each transaction got its place.
	Origins bool
	// WholeOpenings makes a proposer that opens a batch run it, as far as OpenBytes.
	WholeOpenings bool
	// HideEnvelope leaves the envelope out of what the application's PreBlocker is given.
	HideEnvelope bool
	// CompactReports may be sent, and packed in evidence, unless the policy keeps them plain.
	CompactReports bool
}

func rulesOf(version uint32) Rules {
	if version < 2 {
		return Rules{Version: 1}
	}
	return Rules{
		Version: version, Policy: true, Duties: true, PoolReports: true, BoundExtensions: true,
		MeterProposals: true, LoseOldKeysFirst: true, LightCarriers: true, SizeChunks: true, GossipShares: true,
		Classes: true, Origins: true, WholeOpenings: true, HideEnvelope: true, Scheme2: true, CompactReports: true,
	}
}

// Rules returns those in force. It takes no gas, as version 1 made no such read.
func (s *Store) Rules(ctx sdk.Context) (Rules, error) {
	version, err := orZero(unmetered(ctx), s.version)
	return rulesOf(version), err
}

// Migrate puts the chain under the present rules, from the next block on. Version
// 2 only adds to what version 1 stored.
func (s *Store) Migrate(ctx context.Context) error { return s.version.Set(ctx, RulesVersion) }

// MigrateFromV1 is Migrate for a running chain, whose users may have programs that
// parse its reports.
func (s *Store) MigrateFromV1(ctx context.Context) error {
	return errors.Join(s.Migrate(ctx), s.policy.Set(ctx, types.Policy{PlainReports: true}))
}

// Policy returns the policy. It takes no gas either.
func (s *Store) Policy(ctx sdk.Context) (types.Policy, error) {
	return orZero(unmetered(ctx), s.policy)
}

// SetPolicy checks and stores a policy.
func (s *Store) SetPolicy(ctx context.Context, policy types.Policy) error {
	if err := s.CheckPolicy(policy); err != nil {
		return err
	}
	return s.policy.Set(ctx, policy)
}

func unmetered(ctx sdk.Context) sdk.Context {
	return ctx.WithGasMeter(storetypes.NewInfiniteGasMeter())
}
