package lab

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/internal/input/textfile"
	"github.com/fairorder/fairchain/lab/internal/arrivalfile"
	"github.com/fairorder/fairchain/lab/internal/protocol"
)

// fileFlags defines the flags that settle what a file leaves open.
func fileFlags(cmd *cobra.Command) *textfile.Options {
	var options textfile.Options
	cmd.Flags().StringVar(&options.Encoding, "encoding", "", "code page of a file that is not Unicode, such as windows-1251")
	cmd.Flags().StringVar(&options.Decimal, "decimal", "", "decimal mark, if the file does not show it: point or comma")
	return &options
}

// arrivalsInput is the file argument of order and robust.
type arrivalsInput struct {
	options    *textfile.Options
	totalPower int64
}

func arrivalsFlags(cmd *cobra.Command) *arrivalsInput {
	input := &arrivalsInput{options: fileFlags(cmd)}
	cmd.Flags().StringVar(&input.options.DateOrder, "date-order", "", "how to read 01/02/2024, if the file does not show it: dmy or mdy")
	cmd.Flags().Int64Var(&input.totalPower, "total-power", 0, "power of all validators, with those not in the file (default: the file's)")
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("got %d files: name one JSON or CSV file of arrivals, or - for standard input", len(args))
		}
		return nil
	}
	return input
}

func (in *arrivalsInput) read(cmd *cobra.Command, path string) (arrivalfile.File, error) {
	if err := in.options.Validate(); err != nil {
		return arrivalfile.File{}, err
	}
	if cmd.Flags().Changed("total-power") && in.totalPower < 1 {
		return arrivalfile.File{}, fmt.Errorf("--total-power is %d: give 1 or more", in.totalPower)
	}
	var data []byte
	var err error
	if path == "-" {
		path = "standard input"
		data, err = textfile.Read(cmd.InOrStdin(), path, arrivalfile.MaxBytes)
	} else {
		data, err = textfile.ReadFile(path, arrivalfile.MaxBytes)
	}
	if err != nil {
		return arrivalfile.File{}, err
	}
	file, err := arrivalfile.Parse(data, in.totalPower, *in.options)
	if err != nil {
		return arrivalfile.File{}, fmt.Errorf("%s: %w", path, err)
	}
	for _, text := range file.Notices {
		notice(cmd, text)
	}
	return file, nil
}

// protocolFlags defines the surveyed protocols' parameters.
func protocolFlags(cmd *cobra.Command, params *protocol.Params) {
	cmd.Flags().Float64Var(&params.Gamma, "gamma", 1, "γ: the share that must have received a pair in one order")
	cmd.Flags().Int64Var(&params.MaxFaulty, "max-faulty", 0, "f: the faulty power to allow for (default: the most that the protocol tolerates)")
	cmd.Flags().Int64Var(&params.Kappa, "kappa", 0, "κ: Quick's extra margin, in power")
}

// maxFaulty gives the flag's value, or -1 if it was not set.
func maxFaulty(cmd *cobra.Command, value int64) (int64, error) {
	switch {
	case !cmd.Flags().Changed("max-faulty"):
		return -1, nil
	case value < 0:
		return 0, fmt.Errorf("--max-faulty is %d: give 0 or more", value)
	}
	return value, nil
}
