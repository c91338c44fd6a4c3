// Package cryptotest finds the public data that tests check the threshold
// cryptography against. The data is not part of the repository.
package cryptotest

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// Data returns a file of ../shared/data, or skips the test if it is absent.
func Data(t testing.TB, name string) []byte {
	t.Helper()
	_, here, _, _ := runtime.Caller(0)
	data, err := os.ReadFile(filepath.Join(here, "../../../../../shared/data", name))
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("the public data file %s is not in ../shared/data", name)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Stake returns the voting powers in a file of real stake.
func Stake(t testing.TB, name string) []int64 {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(Data(t, "stake/"+name))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	powers := make([]int64, len(rows)-1)
	for i, row := range rows[1:] {
		if powers[i], err = strconv.ParseInt(row[1], 10, 64); err != nil {
			t.Fatal(err)
		}
	}
	return powers
}
