package voter

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	cmtprivval "github.com/cometbft/cometbft/proto/tendermint/privval"
	cmtproto "github.com/cometbft/cometbft/proto/tendermint/types"
	cmttypes "github.com/cometbft/cometbft/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/consensus/state"
	"github.com/fairorder/fairchain/internal/consensus/txinfo"
	"github.com/fairorder/fairchain/internal/node/arrivals"
	voteext "github.com/fairorder/fairchain/vote_extensions"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

// requestSize is that of the largest request that can hold an extension.
func requestSize(extension []byte) int {
	hash := make([]byte, 32)
	request := cmtprivval.SignVoteRequest{ChainId: strings.Repeat("c", cmttypes.MaxChainIDLen), Vote: &cmtproto.Vote{
		Type: cmtproto.PrecommitType, Height: math.MaxInt64, Round: math.MaxInt32, Timestamp: time.Unix(1<<36, 999_999_999),
		BlockID:          cmtproto.BlockID{Hash: hash, PartSetHeader: cmtproto.PartSetHeader{Total: math.MaxUint32, Hash: hash}},
		ValidatorAddress: hash[:20], ValidatorIndex: math.MaxInt32, Extension: extension,
	}}
	return (&cmtprivval.Message{Sum: &cmtprivval.Message_SignVoteRequest{SignVoteRequest: &request}}).Size()
}

type newAccounts struct{}

func (newAccounts) Sequence(string) uint64          { return 0 }
func (newAccounts) Used(txinfo.Slot) bool           { return false }
func (newAccounts) Queued(txinfo.Slot) bool         { return false }
func (newAccounts) CheckBasic(txinfo.Tx) error      { return nil }
func (newAccounts) QueuedLoad(string) arrivals.Load { return arrivals.Load{} }
func (newAccounts) Delay(txinfo.Tx) time.Duration   { return 0 }
func (newAccounts) Window() arrivals.Load           { return arrivals.Unlimited }

func TestEveryMixOfPartsFitsTheSigner(t *testing.T) {
	var nearlyFull, leftOut, withBodies int
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		limit := minSignerBytes + random.IntN(10_000)
		sometimes := func(most int) []byte { return make([]byte, random.IntN(2)*random.IntN(most)) }
		v := Vote{
			Terms:  types.Terms{ArrivalRule: "median", BlockHash: make([]byte, 32), MaxReportBytes: 8 << 10, MaxReportTxs: 4096, MaxWantedBytes: 64 << 10},
			Limits: state.Limits{KeyMessageBytes: state.MaxKeyMessageBytes, YoungTxs: 128}, Settled: func(txinfo.Tx) bool { return false },
			App: sometimes(limit), SignerBytes: limit, TooLarge: func(string, int) { leftOut++ },
		}
		log := arrivals.New(arrivals.DefaultBounds(), time.Now)
		for i := range 200 {
			body := fmt.Append(make([]byte, random.IntN(limit/3)), i)
			tx := txinfo.Tx{Info: &txinfo.Info{Hash: txinfo.Sum(body), Slots: []txinfo.Slot{{Signer: fmt.Sprint(i)}}}, Body: body}
			require.NoError(t, log.Add(newAccounts{}, tx, time.Now()))
			if random.IntN(20) == 0 {
				v.Terms.Wanted = append(v.Terms.Wanted, tx.Hash[:]...)
			}
		}

		ext := &types.Extension{Version: types.ExtensionVersion, BlockHash: v.Terms.BlockHash}
		v.fitWhole(ext, []types.BatchShares{{Batch: 0, Shares: sometimes(limit)}, {Batch: 1, Shares: sometimes(limit)}})
		ext.KeyMessage = make([]byte, random.IntN(2)*v.keyBytes(ext))
		ext.Report, ext.Bodies = v.report(log, v.room(ext))
		encoded, err := voteext.Encode(ext)
		require.NoError(t, err)
		require.LessOrEqual(t, requestSize(encoded), limit, "seed %d", seed)
		_, err = voteext.NewCodec(v.Terms).Decode(ext.Report)
		require.NoError(t, err)
		if requestSize(encoded) > limit-100 {
			nearlyFull++
		}
		withBodies += min(len(ext.Bodies), 1)
	}
	require.Positive(t, min(nearlyFull, leftOut, withBodies), "%d, %d, %d", nearlyFull, leftOut, withBodies)
}
