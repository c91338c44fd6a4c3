package report

import (
	"embed"
	"html/template"
	"io"

	"github.com/fairorder/fairchain/lab/internal/table"
)

//go:embed templates
var templateFiles embed.FS

// render parses on each call, so that no other command pays for it at start-up.
func render(w io.Writer, name string, data any) error {
	templates, err := template.ParseFS(templateFiles, "templates/*")
	if err != nil {
		return err
	}
	return templates.ExecuteTemplate(w, name, data)
}

// WriteSVG writes the chart of the attacker's success.
func (c Comparison) WriteSVG(w io.Writer) error { return render(w, "heatmap.svg", c.heatmap()) }

// WriteHTML writes the whole page.
func (c Comparison) WriteHTML(w io.Writer) error {
	validators := table.New("validator", "power", "region", "role")
	for _, v := range c.Scenario.Validators {
		validators.Add(v.Name, v.Power, v.Region, map[bool]string{false: "honest", true: "faulty"}[v.Faulty])
	}
	return render(w, "page.html", struct {
		Summary                                   []string
		Heatmap                                   heatmap
		Bars                                      []barChart
		Lines                                     []lineChart
		Wins                                      []section
		Inversions, Violations, Costs, Validators section
	}{
		c.Scenario.Lines(), c.heatmap(), c.barCharts(), c.lineCharts(),
		c.wins(), c.inversions(), c.violations(), c.costs(),
		section{"Validators", "They are placed in the regions in turn.", validators},
	})
}
