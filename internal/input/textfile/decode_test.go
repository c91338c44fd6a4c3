package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeGivesOneTextForEveryEncoding(t *testing.T) {
	const want = "name: São Paulo\nfee: 5 €\n"
	for name, saved := range map[string]encoding.Encoding{
		"utf-8":             unicode.UTF8,
		"utf-8 marked":      unicode.UTF8BOM,
		"utf-16le":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"utf-16le unmarked": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"utf-16be unmarked": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"utf-32le":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"windows-1252":      charmap.Windows1252,
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			data, err := saved.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", lineEnd)))
			require.NoError(t, err)
			got, err := Decode(data)
			require.NoError(t, err, name)
			require.Equal(t, want, got, name)
		}
	}
}

func TestDecodeDoesNotGuessAnotherScript(t *testing.T) {
	data, err := charmap.Windows1251.NewEncoder().Bytes([]byte("name\nМосква\n"))
	require.NoError(t, err)
	_, err = Decode(data)
	require.ErrorContains(t, err, "line 2")
	text, err := Options{Encoding: "windows-1251"}.Decode(data)
	require.NoError(t, err)
	require.Equal(t, "name\nМосква\n", text)
}

func TestDecodeNamesWhatIsNotText(t *testing.T) {
	for data, want := range map[string]string{
		"café\ncaf\xe9\n":               "line 2 is not UTF-8",
		"PK\x03\x04sheet":               "save the sheet as CSV",
		"\x1f\x8b\x08":                  "gunzip",
		"first line\nsecond\x00 line\n": "line 2",
	} {
		_, err := Decode([]byte(data))
		require.ErrorContains(t, err, want)
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestReadingStopsAtTheLimit(t *testing.T) {
	_, err := Read(endless{}, "standard input", 1<<20)
	require.ErrorContains(t, err, "standard input is over the limit of 1 MiB")

	path := save(t, "five.txt", "12345")
	_, err = ReadFile(path, 4)
	require.ErrorContains(t, err, "over the limit of 4 bytes")
	data, err := ReadFile(path, 5)
	require.NoError(t, err)
	require.Equal(t, "12345", string(data))

	_, err = ReadFile(filepath.Dir(path), 5)
	require.ErrorContains(t, err, "is a directory")
	_, err = ReadFile(path+"x", 5)
	require.ErrorIs(t, err, os.ErrNotExist)
}

func save(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00\r\x00\n\x00"))
	f.Add([]byte("S\xe3o\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := Decode(data); err == nil {
			require.True(t, utf8.ValidString(text))
			require.NotContains(t, text, "\r")
		}
	})
}
