package adversary

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
	"github.com/fairorder/fairchain/localnet/internal/contest"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func hash(tx string) rpc.Hash { return rpc.HashOf([]byte(tx)) }

var answer = contest.Plan{Attack: contest.Answer, Moves: []contest.Move{{Tx: []byte("answer"), Unwind: []byte("unwind")}}}

func TestTheAnswerIsProposedOnceAndFirst(t *testing.T) {
	var p plays
	p.add(hash("victim"), answer)
	sandwich := false
	arrange := func(block string) string {
		return string(bytes.Join(p.arrange(bytes.Fields([]byte(block)), sandwich), []byte(" ")))
	}
	require.Equal(t, "answer other victim", arrange("other victim answer"))
	require.Equal(t, "answer other victim", arrange("other victim"))
	require.Equal(t, "other answer victim", arrange("other answer victim"))
	sandwich = true
	require.Equal(t, "answer victim unwind other", arrange("victim other"))
	p.settle([][]byte{[]byte("answer")})
	require.Equal(t, "victim", arrange("victim"))
}

func TestLiesAreWellFormedReports(t *testing.T) {
	at := func(tx string, ms int64) voteext.Arrival { return voteext.Arrival{Tx: hash(tx), TimeMs: ms} }
	codec := rpc.ReportCodec(types.DefaultParams(), nil)
	report, _ := codec.Encode(voteext.Report{CutoffMs: 9000, Arrivals: []voteext.Arrival{at("other", 5000), at("victim", 5001), at("answer", 5002)}})
	honest, err := voteext.Encode(&types.Extension{Version: types.ExtensionVersion, Report: report})
	require.NoError(t, err)
	told := func(edit func(*voteext.Report)) []voteext.Arrival {
		ext, err := voteext.Decode(rewrite(codec, honest, edit))
		require.NoError(t, err)
		lie, err := codec.Decode(ext.Report)
		require.NoError(t, err)
		return lie.Arrivals
	}
	var p plays
	p.add(hash("victim"), answer)
	slant := func(r *voteext.Report) { p.slant(r, func(tx rpc.Hash) bool { return tx == hash("answer") }) }
	require.Equal(t, []voteext.Arrival{at("answer", 4000), at("other", 5000)}, told(slant))
	// It names a rival that it never stamped, and hides the one that it did.
	p.add(hash("victim"), contest.Plan{Attack: contest.LateChoice, Moves: []contest.Move{{Tx: []byte("rival")}}})
	require.Equal(t, []voteext.Arrival{at("rival", 4000), at("other", 5000)}, told(slant))
	require.Equal(t, []voteext.Arrival{at("answer", 5000), at("victim", 5001), at("other", 5002)}, told(reverse))
}
