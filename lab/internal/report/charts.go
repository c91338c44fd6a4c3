package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairorder/fairchain/lab/internal/sim"
)

// Sizes are in pixels.
const (
	labelWidth  = 170
	cellWidth   = 84
	rowHeight   = 24
	headerSpace = 58
	barWidth    = 170
	barHeight   = 17
	plotWidth   = 170
	plotHeight  = 80
)

// A heatmap has a row for each protocol and a column for each attack.
type heatmap struct {
	Width, Height int
	Caption       string
	Columns, Rows []mark
	Cells         []mark
}

// A mark is something placed on a chart, with the text that it shows and the
// text that hovering over it does.
type mark struct {
	X, Y         int
	Text, Detail string
	Fill, Ink    string
	// Length is a bar's, and Low and High are the ends of its interval. Guess
	// is where a guess would end it.
	Length, Low, High, Guess int
}

func (c Comparison) heatmap() heatmap {
	h := heatmap{
		Width: max(labelWidth+cellWidth*len(c.Attacks), 520) + 10, Height: headerSpace + rowHeight*len(c.Protocols) + 10,
		Caption: fmt.Sprintf("Attacker's wins, %% of %d simulated races (* a model)", c.Scenario.Races),
	}
	if slices.ContainsFunc(c.Attacks, sim.Attack.ChoosesLate) {
		h.Caption += ", vs a guess"
	}
	for j, attack := range c.Attacks {
		h.Columns = append(h.Columns, mark{X: labelWidth + cellWidth*j, Y: headerSpace - 8, Text: attack.Name, Detail: attack.Summary})
	}
	for i, results := range c.rows() {
		y := headerSpace + rowHeight*i
		h.Rows = append(h.Rows, mark{X: labelWidth, Y: y, Text: c.Protocols[i].Label()})
		for j, r := range results {
			text, gain := percent(r.Success, 0), r.Success.Rate()
			if r.Guess != nil {
				text += " vs " + percent(*r.Guess, 0)
				gain = max(0, gain-r.Guess.Rate()) / max(1-r.Guess.Rate(), 0.01)
			}
			fill, ink := shade(gain)
			h.Cells = append(h.Cells, mark{X: h.Columns[j].X, Y: y, Text: text, Detail: detail(r), Fill: fill, Ink: ink})
		}
	}
	return h
}

// shade runs from near white to dark red. Lightness alone carries the value, so
// it reads without colour vision.
func shade(rate float64) (fill, ink string) {
	between := func(from, to float64) int { return int(from + rate*(to-from)) }
	if ink = "#1a1a1a"; rate > 0.62 {
		ink = "#ffffff"
	}
	return fmt.Sprintf("#%02x%02x%02x", between(246, 150), between(244, 24), between(240, 28)), ink
}

func detail(r sim.Result) string {
	text := fmt.Sprintf("%s under %s: %d of %d races, %s%%", r.Protocol, r.Attack, r.Success.Count, r.Success.Of, withInterval(r.Success))
	if r.Guess != nil {
		text += fmt.Sprintf("; a guess wins %d", r.Guess.Count)
	}
	return text
}

// A barChart has one attack's results, with their intervals.
type barChart struct {
	Attack sim.Attack
	Height int
	Bars   []mark
}

func (c Comparison) barCharts() []barChart {
	length := func(rate float64) int { return int(rate*barWidth + 0.5) }
	charts := make([]barChart, len(c.Attacks))
	for i, results := range c.rows() {
		for j, r := range results {
			low, high := r.Success.Interval()
			charts[j].Attack, charts[j].Height = c.Attacks[j], barHeight*(i+1)+20
			bar := mark{
				Y: barHeight * i, Text: c.Protocols[i].Label(), Detail: detail(r),
				Length: length(r.Success.Rate()), Low: length(low), High: length(high),
			}
			if r.Guess != nil {
				bar.Guess = length(r.Guess.Rate())
			}
			charts[j].Bars = append(charts[j].Bars, bar)
		}
	}
	return charts
}

// A lineChart has one protocol's inversions by gap, from 0 to 60%.
type lineChart struct {
	Title, Points string
	Dots          []mark
}

func (c Comparison) lineCharts() []lineChart {
	const top = 0.6
	var charts []lineChart
	for i, results := range c.rows() {
		chart, gaps := lineChart{Title: c.Protocols[i].Label()}, results[0].Inversions
		var points []string
		for k, gap := range gaps {
			if gap.Inverted.Of == 0 {
				continue
			}
			dot := mark{
				X: plotWidth * k / (len(gaps) - 1), Y: int(plotHeight * (1 - min(gap.Inverted.Rate(), top)/top)), Text: fmt.Sprint(gap.ToMs),
				Detail: fmt.Sprintf("%d-%d ms apart: %s%%", gap.FromMs, gap.ToMs, percent(gap.Inverted, 1)),
			}
			chart.Dots, points = append(chart.Dots, dot), append(points, fmt.Sprintf("%d,%d", dot.X, dot.Y))
		}
		chart.Points = strings.Join(points, " ")
		charts = append(charts, chart)
	}
	return charts
}
