package block_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/cockroachdb/datadriven"
	"github.com/stretchr/testify/require"
)

// args notes what is asked of it, so that a misspelt argument fails the scenario
// and does not quietly change what it shows.
type args struct {
	t    *testing.T
	list []datadriven.CmdArg
	read []string
}

func (a *args) find(key string) (values []string, ok bool) {
	a.read = append(a.read, key)
	for _, arg := range a.list {
		if arg.Key == key {
			return arg.Vals, true
		}
	}
	return nil, false
}

func (a *args) values(key string) []string {
	values, _ := a.find(key)
	return values
}

func (a *args) text(key, otherwise string) string {
	if values := a.values(key); len(values) > 0 {
		return values[0]
	}
	return otherwise
}

func (a *args) number(key string, otherwise int64) int64 {
	return parseNumber(a.t, a.text(key, strconv.FormatInt(otherwise, 10)))
}

// flag reads KEY as on, and KEY=off as off.
func (a *args) flag(key string, otherwise bool) bool {
	if values, ok := a.find(key); ok {
		return !slices.Contains(values, "off")
	}
	return otherwise
}

// rest returns the bare words that nothing has asked for.
func (a *args) rest() (words []string) {
	for _, arg := range a.list {
		if len(arg.Vals) == 0 && !slices.Contains(a.read, arg.Key) {
			words = append(words, arg.Key)
		}
	}
	a.read = append(a.read, words...)
	return words
}

func (a *args) requireAllRead() {
	for _, arg := range a.list {
		require.Contains(a.t, a.read, arg.Key, "unknown argument")
	}
}

func parseNumber(t *testing.T, text string) int64 {
	n, err := strconv.ParseInt(text, 0, 64)
	require.NoError(t, err)
	return n
}
