package arrivals

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

func TestWhatIsBehindAStuckReportGoesToTheBack(t *testing.T) {
	for name, c := range map[string]struct {
		due  []string
		want string
	}{
		"the report is stuck":         {nil, "d0 e0 c0 c1"},
		"only the roster was useless": {[]string{"a0"}, "a0 c0 d0 c1 e0"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(DefaultBounds())
			w.add(t, "a0", "b0", "c0", "d0", "c1", "e0")
			for range 3 {
				require.Equal(t, "a0 b0 c0 d0 c1 e0", w.order(), "until patience runs out")
				w.Reported(Reported{Height: w.height, Named: hashes("a0", "b0"), Crowding: hashes("a0", "b0"), Behind: hashes("c0", "c1")})
				w.run()
				w.Review(BlockResult{Quorum: true, Room: true, Patience: 3, Due: txinfo.Set(hashes(c.due...))})
			}
			require.Equal(t, c.want, w.order())
		})
	}
}

func TestALongReportThatTheNextBlockTakesIsSparedOneRecheck(t *testing.T) {
	for name, c := range map[string]struct {
		reported int
		on       string
		next     Load
		spared   int
	}{
		"spared":               {minSpared, "this", Unlimited, minSpared},
		"short":                {minSpared - 1, "this", Unlimited, 0},
		"on another block":     {minSpared, "other", Unlimited, 0},
		"more than fits there": {minSpared, "this", Load{Bytes: 1 << 20, Txs: minSpared - 1}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(DefaultBounds())
			names := make([]string, minSpared+10)
			for i := range names {
				names[i] = fmt.Sprint("a", i)
			}
			w.add(t, names...)
			rechecked := func() int {
				w.Reported(Reported{Height: w.height + 1, BlockHash: []byte(c.on), Named: hashes(names[:c.reported]...)})
				w.run()
				w.Review(BlockResult{Hash: []byte("this"), Next: c.next})
				return len(w.Head(Unlimited)) + len(w.Sweep())
			}
			require.Equal(t, len(names)-c.spared, rechecked())
			require.Equal(t, len(names), rechecked(), "once that block has not taken them")
		})
	}
}
