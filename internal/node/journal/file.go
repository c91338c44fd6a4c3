package journal

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
)

// file is a journal's file, open for appending.
type file struct {
	path   string
	logger Logger

	open     *os.File
	buffer   *bufio.Writer
	bytes    int
	unsynced bool
	failing  bool
}

// replace swaps the file for a new one in one step, so a crash leaves one or the other.
func (f *file) replace(c Contents) (err error) {
	f.close()
	if err := os.MkdirAll(filepath.Dir(f.path), 0o700); err != nil {
		return err
	}
	if f.open, err = os.OpenFile(f.draft(), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600); err != nil {
		return err
	}
	f.buffer = bufio.NewWriterSize(f.open, 64<<10)
	if f.bytes, err = f.buffer.WriteString(header); err != nil {
		return err
	}
	records := []record{{kind: cut, ms: c.CutoffMs}}
	for _, e := range c.Entries {
		records = append(records, record{kind: added, ms: e.StampMs, data: e.Body})
	}
	if err := f.append(records, true); err != nil {
		return err
	}
	if err := os.Rename(f.draft(), f.path); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(f.path))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

func (f *file) draft() string { return f.path + ".new" }

func (f *file) append(records []record, durably bool) error {
	for _, r := range records {
		if err := r.write(f.buffer); err != nil {
			return err
		}
		f.bytes, f.unsynced = f.bytes+r.size(), true
	}
	if err := f.buffer.Flush(); err != nil || !durably || !f.unsynced {
		return err
	}
	f.unsynced = false
	return f.open.Sync()
}

// note deletes a file that could not be written. It has fallen behind the log, so
// its stamps are no longer true, and a full disk needs the room for blocks.
func (f *file) note(err error) {
	if err != nil {
		f.close()
		_, _ = os.Remove(f.path), os.Remove(f.draft())
		if !f.failing {
			f.logger.Error("cannot save the arrival log; until it can, a restart loses what is pending", "cause", err)
		}
	}
	f.failing = err != nil
}

func (f *file) close() {
	if f.open != nil {
		_ = f.open.Close() // whatever mattered has been synced, or has failed already
		f.open = nil
	}
}
