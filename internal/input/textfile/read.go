// Package textfile reads text files as people save them: in any usual
// encoding, with any usual separator, and with numbers and dates spelled as a
// spreadsheet spells them.
//
// Files that say the same thing give the same values. Where a file could mean
// two things, the error names the line, the value and the fix. The one guess
// is that text which is not Unicode, and looks Western, is in Windows-1252.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// ReadFile returns a file's bytes. It refuses a file over maxBytes without
// reading it, and an endless one after maxBytes. Errors name the file.
func ReadFile(path string, maxBytes int64) ([]byte, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w: check the path", path, fs.ErrNotExist)
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("%s is a directory: name a file", path)
	case info.Size() > maxBytes:
		return nil, tooLarge(path, maxBytes)
	}
	return Read(file, path, maxBytes)
}

// Read is ReadFile for a stream, which errors call by name.
func Read(r io.Reader, name string, maxBytes int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if int64(len(data)) > maxBytes {
		return nil, tooLarge(name, maxBytes)
	}
	return data, nil
}

// ReadText is ReadFile and then Decode.
func ReadText(path string, maxBytes int64, options Options) (string, error) {
	data, err := ReadFile(path, maxBytes)
	if err != nil {
		return "", err
	}
	text, err := options.Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

func tooLarge(name string, maxBytes int64) error {
	limit := fmt.Sprintf("%d bytes", maxBytes)
	if maxBytes%(1<<20) == 0 {
		limit = fmt.Sprintf("%d MiB", maxBytes>>20)
	}
	return fmt.Errorf("%s is over the limit of %s: give a smaller file", name, limit)
}
