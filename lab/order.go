package lab

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/lab/internal/arrivalfile"
	"github.com/fairorder/fairchain/lab/internal/protocol"
	"github.com/fairorder/fairchain/lab/internal/table"
)

// A vote can cost time and memory in the square of the transactions. The
// surveyed rules are written to be read, and always do.
const (
	maxVotedTxs         = 20_000
	maxSurveyedVotedTxs = 2_000
)

func orderCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "order FILE",
		Short: "Order a file of arrivals by a rule",
		Long: `Order a file of arrivals by a rule. The rules median, themis and ranked-pairs
are the chain's own code. Ties go by name.

FILE is JSON or CSV of up to 64 MiB, or - for standard input:

  {"total_power": 40,
   "reports": [{"validator": "v0", "power": 10, "cutoff_ms": 200,
                "arrivals": [{"tx": "a", "time_ms": 100}]}]}

  validator,tx,time,power
  v0,a,100,10`,
		Example: "  fairchaind lab order arrivals.csv --rule ranked-pairs --output json",
	}
	var params protocol.Params
	rule := cmd.Flags().String("rule", "median", "one of "+protocol.Names(fileRules()))
	protocolFlags(cmd, &params)
	input, format := arrivalsFlags(cmd), outputFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		spec, err := findFileRule(cmd, *rule)
		if err != nil {
			return err
		}
		if params.MaxFaulty, err = maxFaulty(cmd, params.MaxFaulty); err != nil {
			return err
		}
		file, err := input.read(cmd, args[0])
		if err != nil {
			return err
		}
		output, err := orderFile(spec, params, file)
		if err != nil {
			return err
		}
		return write(cmd, *format, newOrderResult(spec, file, output))
	}
	return cmd
}

// fileRules are the protocols that need only a file of arrivals.
func fileRules() []protocol.Spec {
	return slices.DeleteFunc(protocol.All(), func(s protocol.Spec) bool { return s.Needs != "" })
}

func findFileRule(cmd *cobra.Command, name string) (protocol.Spec, error) {
	spec, err := protocol.Find(name)
	if err != nil {
		return spec, fmt.Errorf("unknown rule %q: use %s", name, protocol.Names(fileRules()))
	}
	if spec.Needs != "" {
		return spec, fmt.Errorf("%s needs %s as well as arrivals: try it in lab simulate, or use %s", spec.Name, spec.Needs, protocol.Names(fileRules()))
	}
	for _, flag := range []struct {
		name string
		has  bool
	}{{"gamma", spec.HasGamma}, {"max-faulty", spec.HasMaxFaulty}, {"kappa", spec.Name == "quick"}} {
		if cmd.Flags().Changed(flag.name) && !flag.has {
			notice(cmd, fmt.Sprintf("%s has no --%s, so it is ignored", spec.Name, flag.name))
		}
	}
	return spec, nil
}

func orderFile(spec protocol.Spec, params protocol.Params, file arrivalfile.File) (protocol.Output, error) {
	limit := maxSurveyedVotedTxs
	if spec.OnChain {
		limit = maxVotedTxs
	}
	if spec.Family == protocol.Voting && file.TxCount > limit {
		return protocol.Output{}, fmt.Errorf("there are %d transactions, and %s takes %d at most: split the file", file.TxCount, spec.Name, limit)
	}
	if spec.Family == protocol.Timestamp && file.Untimed != "" {
		return protocol.Output{}, fmt.Errorf("%s needs times, and %s has no time_ms: add it, or use a voting rule", spec.Name, file.Untimed)
	}
	params.TotalPower = file.TotalPower
	params, err := spec.Resolve(params)
	if err != nil {
		return protocol.Output{}, err
	}
	round := protocol.Round{Txs: make([]protocol.Tx, file.TxCount)}
	for i := range round.Txs {
		round.Txs[i].Hash = uint64(i)
	}
	for i, report := range file.Reports {
		round.Reports = append(round.Reports, protocol.Report{Report: report, Validator: i, Rank: i})
	}
	return spec.New(params).Decide(round)
}

type orderResult struct {
	Rule     string                 `json:"rule"`
	Order    []string               `json:"order"`
	Deferred []string               `json:"deferred"`
	Groups   [][]string             `json:"groups,omitzero"`
	TimeMs   map[string]json.Number `json:"time_ms,omitzero"`
}

func newOrderResult(spec protocol.Spec, file arrivalfile.File, output protocol.Output) orderResult {
	r := orderResult{Rule: spec.Name, Order: []string{}, Deferred: []string{}, Groups: [][]string{}, TimeMs: map[string]json.Number{}}
	due := make([]bool, file.TxCount)
	for _, group := range output.Groups {
		for _, tx := range group {
			r.Order, due[tx] = append(r.Order, file.Txs[tx]), true
			r.TimeMs[file.Txs[tx]] = file.Milliseconds(output.TimesMs[tx])
		}
		r.Groups = append(r.Groups, r.Order[len(r.Order)-len(group):])
	}
	for tx, name := range file.Txs {
		if !due[tx] {
			r.Deferred = append(r.Deferred, name)
		}
	}
	if spec.Family == protocol.Voting {
		r.TimeMs = nil
	} else {
		r.Groups = nil
	}
	return r
}

func (r orderResult) Table() *table.Table {
	t := table.New("position", "tx", "group")
	for i, group := range r.Groups {
		for _, tx := range group {
			t.Add(len(t.Rows)+1, tx, i+1)
		}
	}
	if r.Groups == nil {
		t.Header[2] = "time_ms"
		for i, tx := range r.Order {
			t.Add(i+1, tx, r.TimeMs[tx])
		}
	}
	for _, tx := range r.Deferred {
		t.Add("deferred", tx, "")
	}
	return t
}

func (r orderResult) Text() string { return r.Table().String() }
