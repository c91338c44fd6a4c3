package lab

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/lab/internal/cost"
	"github.com/fairorder/fairchain/lab/internal/table"
)

func overheadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "overhead",
		Short: "Evaluate the survey's cost model",
		Long: `Evaluate the survey's model of one round's traffic and ordering work. These are
estimates for the surveyed protocols, not measurements of this chain.`,
		Example: "  fairchaind lab overhead --validators 10 --txs 100",
		Args:    cobra.NoArgs,
	}
	model := cost.Survey(100, 1000)
	flags := []struct {
		value       *int64
		least       int64
		name, usage string
	}{
		{&model.Validators, 1, "validators", "n: the number of nodes"},
		{&model.Txs, 1, "txs", "m: the transactions in a round"},
		{&model.Tx, 1, "tx-bytes", "size of a transaction"},
		{&model.ID, 0, "id-bytes", "size of a transaction's identifier"},
		{&model.Hash, 1, "hash-bytes", "size of a hash"},
		{&model.Signature, 0, "signature-bytes", "size of a signature"},
		{&model.Timestamp, 0, "timestamp-bytes", "size of a timestamp"},
		{&model.Envelope, 0, "envelope-bytes", "size of a message's envelope"},
		{&model.Encryption, 0, "encryption-bytes", "what encryption adds to a transaction"},
		{&model.Share, 0, "share-bytes", "size of a decryption share"},
		{&model.KeyRounds, 1, "key-rounds", "rounds that one key generation serves"},
	}
	for _, flag := range flags {
		cmd.Flags().Int64Var(flag.value, flag.name, *flag.value, flag.usage)
	}
	format := outputFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		for _, flag := range flags {
			if *flag.value < flag.least {
				return fmt.Errorf("--%s is %d: give %d or more", flag.name, *flag.value, flag.least)
			}
		}
		rows, err := model.Rows()
		if err != nil {
			return err
		}
		return write(cmd, *format, overheadResult{model.Validators, model.Txs, rows})
	}
	return cmd
}

type overheadResult struct {
	Validators int64      `json:"validators"`
	Txs        int64      `json:"txs"`
	Protocols  []cost.Row `json:"protocols"`
}

func (r overheadResult) Table() *table.Table {
	t := table.New("protocol", "bytes", "bytes_ratio", "operations", "operations_ratio")
	for _, row := range r.Protocols {
		t.Add(row.Name, row.Bytes, fmt.Sprintf("%.3f", row.BytesRatio), row.Operations, fmt.Sprintf("%.3f", row.OperationsRatio))
	}
	return t
}

// Text spells the figures as the survey does, where a KB is 1,024 bytes.
func (r overheadResult) Text() string {
	t := table.New("protocol", "traffic", "ratio", "operations", "ratio")
	for _, row := range r.Protocols {
		t.Add(row.Name, table.Bytes(row.Bytes), fmt.Sprintf("%.1f×", row.BytesRatio), table.Count(row.Operations), fmt.Sprintf("%.1f×", row.OperationsRatio))
	}
	return t.String()
}
