package keyholder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/fairorder/fairchain/internal/crypto/dkg"
)

const fileVersion = 1

// fileHeader opens both kinds of file.
type fileHeader struct {
	Version int    `json:"version"`
	KeyID   uint64 `json:"key_id"`
}

// seedFile holds what all of a validator's secrets in one attempt follow from.
// It is deleted when the attempt ends, since it decrypts dealings that stay in
// the chain's history.
type seedFile struct {
	fileHeader
	Seed []byte `json:"seed"`
}

// shareFile holds a validator's shares of one key. They are kept by dealer,
// because a dealer can still be disqualified after the file is written.
type shareFile struct {
	fileHeader
	FirstShare int            `json:"first_share"`
	ByDealer   map[int][]byte `json:"shares_by_dealer"`
}

// folder is the directory of a holder's files.
type folder string

const (
	seedPrefix  = "attempt"
	sharePrefix = "key"
)

var fileName = regexp.MustCompile(`^(` + seedPrefix + `|` + sharePrefix + `)-([0-9]+)\.json(\.tmp)?$`)

func (f folder) path(prefix string, id uint64) string {
	return filepath.Join(string(f), prefix+"-"+strconv.FormatUint(id, 10)+".json")
}

func (f folder) readSeed(id uint64) ([]byte, error) {
	var file seedFile
	err := f.read(seedPrefix, id, &file, &file.fileHeader)
	if err == nil && len(file.Seed) != dkg.SeedBytes {
		err = fmt.Errorf("%s is damaged", f.path(seedPrefix, id))
	}
	return file.Seed, err
}

// read never passes on the parser's error, which can quote the file.
func (f folder) read(prefix string, id uint64, file any, header *fileHeader) error {
	path := f.path(prefix, id)
	raw, err := os.ReadFile(path)
	switch {
	case err != nil:
		return err
	case json.Unmarshal(raw, header) == nil && header.Version > fileVersion:
		return fmt.Errorf("%s has version %d, and this program reads version %d", path, header.Version, fileVersion)
	case json.Unmarshal(raw, file) != nil || header.Version != fileVersion:
		return fmt.Errorf("%s is damaged", path)
	case header.KeyID != id:
		return fmt.Errorf("%s belongs to key %d", path, header.KeyID)
	}
	return nil
}

// write returns once the whole file would survive a power cut.
func (f folder) write(prefix string, id uint64, file any) error {
	raw, err := json.MarshalIndent(file, "", "  ")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return err
	}
	path := f.path(prefix, id)
	temporary, err := os.OpenFile(path+".tmp", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = temporary.Write(append(raw, '\n'))
	if err := errors.Join(err, temporary.Sync(), temporary.Close()); err != nil {
		return err
	}
	if err := os.Rename(temporary.Name(), path); err != nil {
		return err
	}
	dir, err := os.Open(string(f))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// sweep deletes those of the holder's own files that are spent.
func (f folder) sweep(spent func(prefix string, id uint64) bool) error {
	entries, err := os.ReadDir(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		match := fileName.FindStringSubmatch(entry.Name())
		if match == nil {
			continue
		}
		if id, notNumber := strconv.ParseUint(match[2], 10, 64); notNumber == nil && spent(match[1], id) {
			err = errors.Join(err, os.Remove(filepath.Join(string(f), entry.Name())))
		}
	}
	return err
}
