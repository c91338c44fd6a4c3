package bench

import (
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"os"
	"slices"
	"strings"
)

//go:embed chart.svg.tmpl
var chartText string

// Sizes are in pixels.
const (
	barsLeft  = 150
	barsWidth = 600
	barsTop   = 62
	barPitch  = 30
	// A narrower piece has no room for its figure.
	labelledWidth = 17
)

type bar struct {
	Name, Ratio string
	Y, End      int
	Pieces      []piece
}

type piece struct {
	Class, Label string
	X, Width     int
}

// drawTraffic charts the wire group's rows, under their baseline.
func (r *run) drawTraffic(file string, results []row) error {
	rows := slices.DeleteFunc(slices.Clone(results), func(one row) bool { return one.Parts == nil })
	if len(rows) == 0 {
		return errors.New("--svg draws the wire group, and none of it was measured; name wire or one of its benchmarks")
	}
	others := float64(len(r.powers) - 1)
	rows = slices.Insert(rows, 0, row{Name: "stock", Ratio: 1, Parts: &traffic{Stock: rows[0].Baseline / others}})
	var most float64
	for _, one := range rows {
		most = max(most, one.Value/others, one.Parts.Stock)
	}
	var bars []bar
	for i, one := range rows {
		b := bar{Name: strings.TrimPrefix(one.Name, "wire/"), Ratio: fmt.Sprintf("%.2f", one.Ratio), Y: barsTop + i*barPitch, End: barsLeft}
		classes := []string{"stock", "roster", "extensions", "evidence", "queue"}
		for j, bytes := range []float64{one.Parts.Stock, one.Parts.Roster, one.Parts.Extensions, one.Parts.Evidence, one.Parts.Queue} {
			p := piece{Class: classes[j], X: b.End, Width: int(barsWidth * bytes / most)}
			if p.Width >= labelledWidth {
				p.Label = fmt.Sprintf("%.0f", bytes/1000)
			}
			if p.Width > 0 {
				b.Pieces, b.End = append(b.Pieces, p), b.End+p.Width
			}
		}
		bars = append(bars, b)
	}
	var out strings.Builder
	err := template.Must(template.New("").Parse(chartText)).Execute(&out, map[string]any{
		"Bars": bars, "Height": barsTop + len(bars)*barPitch + 6, "Validators": len(r.powers), "Txs": r.txs,
	})
	return errors.Join(err, os.WriteFile(file, []byte(out.String()), 0o644))
}
