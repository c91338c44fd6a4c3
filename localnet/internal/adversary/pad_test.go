package adversary

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/client/rpc"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

func TestPaddingReachesBothLimitsAndPassesNeither(t *testing.T) {
	params := types.DefaultParams()
	codec := rpc.ReportCodec(params, nil)
	report, _ := codec.Encode(voteext.Report{CutoffMs: 1000})
	honest, err := voteext.Encode(&types.Extension{Version: types.ExtensionVersion, Report: report, Bodies: [][]byte{noise(100)}})
	require.NoError(t, err)

	long := rewrite(codec, honest, func(r *voteext.Report) { invent(r, int(params.MaxReportTxs)) })
	padded, err := voteext.Decode(fillBodies(long, int(params.MaxWantedBytes)))
	require.NoError(t, err)
	require.LessOrEqual(t, len(padded.Report), int(params.MaxReportBytes))
	require.Greater(t, len(padded.Report), int(params.MaxReportBytes)-64)
	require.Len(t, padded.Bodies, 2)
	require.Len(t, padded.Bodies[1], int(params.MaxWantedBytes)-100)
}
