package lab

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fairorder/fairchain/lab/internal/table"
)

// A choice is a flag that takes one of a few words.
type choice struct {
	value   string
	allowed []string
}

// choose defines such a flag. The first word is the default.
func choose(cmd *cobra.Command, name, shorthand, usage string, allowed ...string) *string {
	c := &choice{allowed[0], allowed}
	cmd.Flags().VarP(c, name, shorthand, usage+": "+strings.Join(allowed, ", "))
	return &c.value
}

func (c *choice) String() string { return c.value }

func (c *choice) Type() string { return "string" }

func (c *choice) Set(value string) error {
	if value = strings.ToLower(value); !slices.Contains(c.allowed, value) {
		return errors.New("use one of " + strings.Join(c.allowed, ", "))
	}
	c.value = value
	return nil
}

func outputFlag(cmd *cobra.Command) *string {
	return choose(cmd, "output", "o", "format", "text", "json", "csv")
}

// A result prints as JSON by its fields, and in the other formats by these.
type result interface {
	Text() string
	Table() *table.Table
}

func write(cmd *cobra.Command, format string, r result) error {
	switch out := cmd.OutOrStdout(); format {
	case "json":
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	case "csv":
		return r.Table().WriteCSV(out)
	default:
		_, err := io.WriteString(out, r.Text())
		return err
	}
}

// notice tells the user something on standard error, which leaves the output clean.
func notice(cmd *cobra.Command, text string) {
	cmd.PrintErrln("note:", table.Printable(text))
}
