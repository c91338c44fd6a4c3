package arrivalfile

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/internal/input/textfile"
)

func TestCase61_TwoSpellingsOfANameAreBothNamed(t *testing.T) {
	for _, names := range [][2]string{{"liar", "LIAR"}, {"node 1", "Node1"}, {"zoë", "ZOË"}, {"liar", "liar."}, {"liar", "<b>**liar**</b>"}} {
		_, err := Parse([]byte("validator,tx,time\n"+names[0]+",a,1\n"+names[1]+",b,2\n"), 0, textfile.Options{})
		require.ErrorContains(t, err, "line 3")
		require.ErrorContains(t, err, `is spelled "`+names[0]+`" on line 2`)
	}
	file, err := Parse([]byte("validator,tx,time\nv0,ab12,1\nv1,AB12,2\n"), 0, textfile.Options{})
	require.NoError(t, err)
	require.Len(t, file.Txs, 2)
	require.Contains(t, file.Notices[0], `tx "AB12" is spelled "ab12" on line 2`)
}
