package cli

import (
	"encoding/xml"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/race"
)

func TestThePictureDrawsTheFiguresToScale(t *testing.T) {
	market := &race.Market{
		Denoms: [2]string{"a", "<b>"}, Trade: 10_000_000, SlippagePercent: 1,
		TraderLoss: race.Mean{Mean: 50_000}, TraderLossPercent: 0.5, AttackerGain: race.Mean{Mean: -100_000},
	}
	var drawn struct {
		Height int      `xml:"height,attr"`
		Texts  []string `xml:"text"`
		Bars   []struct {
			X     float64 `xml:"x,attr"`
			Width string  `xml:"width,attr"`
		} `xml:"rect"`
	}
	require.NoError(t, xml.Unmarshal(picture([]race.Result{{Rule: "none", Attack: contest.Guess, Market: market}}), &drawn))
	require.Subset(t, drawn.Texts, []string{"stock", "guessing", "50,000 (0.50%)", "-100,000", marketTerms(market)})
	require.Greater(t, drawn.Height, 2*rowHeight)
	loss, gain := drawn.Bars[1], drawn.Bars[2]
	require.Equal(t, []string{"65.0", "130.0"}, []string{loss.Width, gain.Width})
	require.Equal(t, []float64{lossZeroX, gainZeroX - barWidth}, []float64{loss.X, gain.X})
}
