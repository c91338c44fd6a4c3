package cli

import (
	"bytes"
	"fmt"
	"html"
	"os"
	"path/filepath"

	"github.com/fairorder/fairchain/localnet/internal/contest"
	"github.com/fairorder/fairchain/localnet/internal/race"
)

// The picture brings its own background, so it can be read whichever theme the page has.
const pictureStyle = `<style>
svg{--paper:#fff;--ink:#1f2328;--faint:#59636e;--rule:#d1d9e0;--taken:#cf4a22;--luck:#8c959f}
@media(prefers-color-scheme:dark){svg{--paper:#0d1117;--ink:#e6edf3;--faint:#9ea7b3;--rule:#3d444d;--taken:#f0805a;--luck:#768390}}
text{fill:var(--ink);font:13px system-ui,sans-serif}.bold{font-weight:600}.note{fill:var(--faint);font-size:11.5px}.end{text-anchor:end}
.paper{fill:var(--paper)}.taken{fill:var(--taken)}.luck{fill:var(--luck)}.rule{stroke:var(--rule)}.spread{stroke:var(--ink)}
</style>`

// The picture's measures, in pixels. Each panel's bars run from zero, for up to barWidth.
const (
	pictureWidth, rowHeight, groupGap = 840, 19, 9
	attackX, lossZeroX, gainZeroX     = 140, 372, 696
	barWidth                          = 130
)

// checkPicturePath fails before the run if the picture could not be written after it.
func checkPicturePath(path string) error {
	if path == "" {
		return nil
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("--svg %s is a folder: name a file", path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("--svg %s: there is no folder %s", path, filepath.Dir(path))
	}
	return nil
}

type drawing struct {
	bytes.Buffer
	// scale is in pixels for each coin, and the same in both panels.
	scale float64
}

func (d *drawing) text(x, y float64, class, text string) {
	fmt.Fprintf(d, `<text x="%.0f" y="%.0f" class="%s">%s</text>`+"\n", x, y, class, html.EscapeString(text))
}

func (d *drawing) line(x1, y1, x2, y2 float64, class string) {
	fmt.Fprintf(d, `<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" class="%s"/>`+"\n", x1, y1, x2, y2, class)
}

// bar draws a mean beside the text at y, with its standard error, and its label to the right.
func (d *drawing) bar(zero, y float64, m race.Mean, class, label string) {
	end, err := zero+m.Mean*d.scale, m.StdErr*d.scale
	fmt.Fprintf(d, `<rect x="%.1f" y="%.0f" width="%.1f" height="12" class="%s"/>`+"\n", min(zero, end), y-10, max(end-zero, zero-end), class)
	d.line(zero, y-14, zero, y+5, "rule")
	d.line(end-err, y-4, end+err, y-4, "spread")
	d.text(max(zero, end+err)+6, y, "", label)
}

// picture draws the demo's market, one row for each run.
func picture(results []race.Result) []byte {
	d, terms := &drawing{}, results[0].Market
	d.scale = barWidth / (float64(terms.Trade*terms.SlippagePercent) / 100)
	d.text(12, 22, "bold", "Chain")
	d.text(attackX, 22, "bold", "Attack, by 1 validator of 4")
	d.text(lossZeroX, 22, "bold", "A trader loses")
	d.text(pictureWidth-12, 22, "bold end", "The attacker gains, after fees")
	y := 23.0
	for i, r := range results {
		if y += rowHeight; i == 0 || chainName(r) != chainName(results[i-1]) {
			y += groupGap
			d.line(12, y-rowHeight, pictureWidth-12, y-rowHeight, "rule")
			d.text(12, y, "bold", chainName(r))
		}
		m, class := r.Market, "taken"
		if m.AttackerGain.Mean <= 0 || r.Attack == contest.Guess {
			class = "luck"
		}
		d.text(attackX, y, "", attackName(r))
		d.bar(lossZeroX, y, m.TraderLoss, class, fmt.Sprintf("%s (%s)", grouped(m.TraderLoss.Mean), percent(m.TraderLossPercent)))
		d.bar(gainZeroX, y, m.AttackerGain, class, grouped(m.AttackerGain.Mean))
	}
	d.text(12, y+26, "note", marketTerms(terms))
	d.text(12, y+42, "note", fmt.Sprintf("Coins for each trade, from balances on the chain: the mean of %d trades (%d for the opener) and its standard error.",
		results[0].Races, results[len(results)-1].Races))
	d.text(12, y+58, "note", "Grey: the attack does not pay. The opener's turn comes for one batch in four, or for any trade that it holds back as the first hop.")
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" role="img">
<title>What a trader loses and an attacker gains, on a stock chain and on fair ones</title>
%[3]s
<rect width="100%%" height="100%%" rx="6" class="paper"/>
%[4]s</svg>
`, pictureWidth, int(y)+68, pictureStyle, d.Bytes())
}
