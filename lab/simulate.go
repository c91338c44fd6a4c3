package lab

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/lab/internal/protocol"
	"github.com/fairorder/fairchain/lab/internal/report"
	"github.com/fairorder/fairchain/lab/internal/sim"
)

type simulation struct {
	*scenarioFlags
	protocols, attacks []string
	html, svg          string
	adversaryTable     bool
	format             *string
}

func simulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Compare ordering protocols under attack",
		Long:  simulateHelp(),
		Example: `  fairchaind lab simulate --html report.html
  fairchaind lab simulate --stake stake.csv --latency rtt.csv --protocols chain
  fairchaind lab simulate --peers cut --attacks relay --output csv`,
		Args: cobra.NoArgs,
	}
	s := simulation{scenarioFlags: newScenarioFlags(cmd), format: outputFlag(cmd)}
	cmd.Flags().StringSliceVar(&s.protocols, "protocols", []string{"all"}, "protocols by name, or all, chain or surveyed")
	cmd.Flags().StringSliceVar(&s.attacks, "attacks", []string{"all"}, "attacks by name, or all")
	cmd.Flags().StringVar(&s.html, "html", "", "also write a self-contained page with charts to this file")
	cmd.Flags().StringVar(&s.svg, "svg", "", "also write the chart of the attacker's success to this file")
	cmd.Flags().BoolVar(&s.adversaryTable, "adversary-table", false, "test each cell of the survey's adversary table instead, with 1,000 races")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return s.run(cmd) }
	return cmd
}

func simulateHelp() string {
	var help strings.Builder
	help.WriteString(`Run each protocol against each attack on a modelled network. Every protocol gets
the same synthetic arrivals, and a seed fixes the result.

Protocols (a chain rule may be followed by +shuffle, +blind or both):
`)
	for specs := range slices.Chunk(protocol.All(), 6) {
		help.WriteString("  " + protocol.Names(specs) + "\n")
	}
	help.WriteString("\nAttacks:")
	for _, attack := range sim.Attacks() {
		fmt.Fprintf(&help, "\n  %-14s %s", attack.Name, attack.Summary)
	}
	return help.String()
}

func (s *simulation) run(cmd *cobra.Command) error {
	if s.adversaryTable && (s.html != "" || s.svg != "" || cmd.Flags().Changed("protocols") || cmd.Flags().Changed("attacks")) {
		return errors.New("--adversary-table picks its own protocols and attacks, and has no charts: leave out --protocols, --attacks, --html and --svg")
	}
	if s.adversaryTable && !cmd.Flags().Changed("load") {
		// The same transactions then give five times the races, which the smaller effects need.
		s.Load /= 5
	}
	specs, err := findProtocols(s.protocols)
	if err != nil {
		return err
	}
	attacks, err := findAttacks(s.attacks, s.peers != "mesh")
	if err != nil {
		return err
	}
	if err := checkTargets(s.html, s.svg); err != nil {
		return err
	}
	scenario, err := s.scenario(cmd)
	if err != nil {
		return err
	}
	if s.adversaryTable {
		cells, err := sim.AdversaryTable(scenario, progress(cmd))
		if err != nil {
			return err
		}
		return write(cmd, *s.format, report.AdversaryTable{Scenario: report.Describe(scenario), Cells: cells})
	}
	results, err := sim.Compare(scenario, specs, attacks, progress(cmd))
	if err != nil {
		return err
	}
	comparison := report.NewComparison(scenario, specs, attacks, results)
	if err := write(cmd, *s.format, comparison); err != nil {
		return err
	}
	if err := save(s.html, comparison.WriteHTML); err != nil {
		return err
	}
	return save(s.svg, comparison.WriteSVG)
}

func findProtocols(names []string) ([]protocol.Spec, error) {
	var specs []protocol.Spec
	for _, name := range names {
		found := slices.DeleteFunc(protocol.All(), func(s protocol.Spec) bool { return name != "all" && s.OnChain != (name == "chain") })
		if name != "all" && name != "chain" && name != "surveyed" {
			spec, err := protocol.Find(name)
			if err != nil {
				return nil, err
			}
			found = []protocol.Spec{spec}
		}
		for _, spec := range found {
			if !slices.ContainsFunc(specs, func(s protocol.Spec) bool { return s.Name == spec.Name }) {
				specs = append(specs, spec)
			}
		}
	}
	if len(specs) == 0 {
		return nil, errors.New("--protocols is empty: name one, or all")
	}
	return specs, nil
}

func findAttacks(names []string, hasGraph bool) ([]sim.Attack, error) {
	if slices.Contains(names, "all") {
		return slices.DeleteFunc(sim.Attacks(), func(a sim.Attack) bool { return a.NeedsGraph() && !hasGraph }), nil
	}
	var attacks []sim.Attack
	for _, name := range names {
		attack, err := sim.FindAttack(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(attacks, attack) {
			attacks = append(attacks, attack)
		}
	}
	if len(attacks) == 0 {
		return nil, errors.New("--attacks is empty: name one, or all")
	}
	return attacks, nil
}

// checkTargets catches a mistyped path before the long run, not after it.
func checkTargets(paths ...string) error {
	for _, path := range paths {
		if info, err := os.Stat(filepath.Dir(path)); path != "" && (err != nil || !info.IsDir()) {
			return fmt.Errorf("cannot write %s: create the directory %s first", path, filepath.Dir(path))
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("cannot write %s, which is a directory: name a file", path)
		}
	}
	return nil
}

func save(path string, render func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	var content bytes.Buffer
	if err := render(&content); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o644)
}

// progress prints a line every two seconds, so a short run prints none.
func progress(cmd *cobra.Command) sim.Progress {
	var lock sync.Mutex
	last := time.Now()
	return func(done, total int) {
		lock.Lock()
		defer lock.Unlock()
		if time.Since(last) >= 2*time.Second {
			last = time.Now()
			cmd.PrintErrf("simulated %d of %d runs\n", done, total)
		}
	}
}
