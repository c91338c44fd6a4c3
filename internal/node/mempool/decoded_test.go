package mempool

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	sdk "github.com/cosmos/cosmos-sdk/types"

	"github.com/fairorder/fairchain/internal/consensus/txinfo"
)

func TestADecodedTxIsKeptOnlyWhileRechecksAskForIt(t *testing.T) {
	reader := txinfo.NewReader(func([]byte) (sdk.Tx, error) { return nil, errors.New("it was decoded again") })
	small, large := reader.Read([]byte("small")), reader.Read(make([]byte, maxDecodedBytes))
	var d decodedTxs
	decoded := struct{ sdk.Tx }{}
	d.put(small, decoded)
	d.put(large, decoded)
	for range 3 {
		d.rotate()
		require.NotNil(t, d.get(reader, small))
		require.Nil(t, d.get(reader, large))
	}
	d.rotate()
	d.rotate()
	require.Nil(t, d.get(reader, small))
}
