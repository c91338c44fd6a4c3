package types

import "cmp"

const defaultDutyWindow = 1000

// DutyWindow is the number of blocks over which missed duties are counted.
func (p Policy) DutyWindow() uint32 { return cmp.Or(p.DutyWindowBlocks, defaultDutyWindow) }

// Validate refuses values that would let the state or the work of a block grow without a useful bound.
func (p Policy) Validate() error {
	switch window := p.DutyWindow(); {
	case p.CongestionBlocks > 10_000:
		return ErrInvalidPolicy.Wrapf("congestion_blocks is %d, and must be from 0 to 10000", p.CongestionBlocks)
	case window < 10 || window > 100_000:
		return ErrInvalidPolicy.Wrapf("duty_window_blocks is %d, and must be from 10 to 100000, or 0 for %d", window, defaultDutyWindow)
	case p.JailMissedPercent > 99:
		return ErrInvalidPolicy.Wrapf("jail_missed_percent is %d, and must be from 1 to 99, or 0 for no jailing", p.JailMissedPercent)
	}
	return validateClasses(p.Classes)
}

// ValidateBasic has a proposal refused when it is submitted, and not once it has passed.
func (m *MsgUpdatePolicy) ValidateBasic() error { return m.Policy.Validate() }
