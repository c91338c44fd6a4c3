package journal

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
)

// Entry is a pending transaction.
type Entry struct {
	Body []byte
	// StampMs is zero if it has no stamp.
	StampMs int64
}

// Contents is what was pending at the last stop.
type Contents struct {
	// Entries has the stamped ones first, in the order of their stamps.
	Entries []Entry
	// CutoffMs is at or after each stamp and each reported cutoff. New stamps must come later.
	CutoffMs int64
}

// Unstamped keeps the transactions and their order, and forgets the times.
func (c Contents) Unstamped() Contents {
	entries := make([]Entry, len(c.Entries))
	for i, e := range c.Entries {
		entries[i].Body = e.Body
	}
	return Contents{Entries: entries}
}

// Read opens a journal's file. A missing one is empty, and one that a kill cut
// short holds what came before. With an error it gives the transactions that it
// could read, without stamps: the part that is lost may have taken those back.
func Read(path string) (Contents, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Contents{}, nil
	}
	if err != nil {
		return Contents{}, err
	}
	defer file.Close()
	return read(bufio.NewReader(file))
}

func read(r io.Reader) (Contents, error) {
	got := make([]byte, len(header))
	if n, _ := io.ReadFull(r, got); string(got) != header {
		return Contents{}, fmt.Errorf("it begins with %q, and this release reads %q", got[:n], header)
	}
	t := newTable()
	for {
		rec, err := readRecord(r)
		if err == nil {
			err = t.replay(rec)
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return contents(t.rows(), t.cutoffMs), nil
		}
		if err != nil {
			return contents(t.rows(), 0).Unstamped(), err
		}
	}
}

// table is what a run of records adds up to.
type table struct {
	byHash   map[[sha256.Size]byte]row
	serial   uint64
	cutoffMs int64
	bytes    int // of the records that would add its rows
}

type row struct {
	Entry
	serial uint64 // orders equal stamps
}

func newTable() table { return table{byHash: map[[sha256.Size]byte]row{}} }

func (t *table) replay(r record) error {
	switch {
	case r.ms < 0:
		return errRecord
	case r.kind == added:
		t.put(sha256.Sum256(r.data), Entry{Body: r.data, StampMs: r.ms})
	case r.kind == cut:
		t.cutoffMs = max(t.cutoffMs, r.ms)
	case len(r.data) != sha256.Size:
		return errRecord
	case r.kind == removed:
		t.remove([sha256.Size]byte(r.data))
	case r.kind == restamped:
		was, ok := t.byHash[[sha256.Size]byte(r.data)]
		if !ok {
			return errRecord
		}
		t.put([sha256.Size]byte(r.data), Entry{Body: was.Body, StampMs: r.ms})
	default:
		return errRecord
	}
	return nil
}

func (t *table) put(hash [sha256.Size]byte, e Entry) (known bool) {
	if _, known = t.byHash[hash]; !known {
		t.bytes += record{data: e.Body}.size()
	}
	t.serial++
	t.byHash[hash], t.cutoffMs = row{e, t.serial}, max(t.cutoffMs, e.StampMs)
	return known
}

func (t *table) remove(hash [sha256.Size]byte) (known bool) {
	was, known := t.byHash[hash]
	if known {
		t.bytes -= record{data: was.Body}.size()
		delete(t.byHash, hash)
	}
	return known
}

func (t *table) rows() []row {
	rows := make([]row, 0, len(t.byHash))
	for _, r := range t.byHash {
		rows = append(rows, r)
	}
	return rows
}

func contents(rows []row, cutoffMs int64) Contents {
	slices.SortFunc(rows, func(a, b row) int {
		// Less one, no stamp wraps round to the largest.
		return cmp.Or(cmp.Compare(uint64(a.StampMs-1), uint64(b.StampMs-1)), cmp.Compare(a.serial, b.serial))
	})
	c := Contents{CutoffMs: cutoffMs}
	for _, r := range rows {
		c.Entries = append(c.Entries, r.Entry)
	}
	return c
}
