package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
)

// marks are the byte-order marks. UTF-32's begins with UTF-16's, so it is first.
var marks = []struct {
	prefix   string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	{"\xef\xbb\xbf", unicode.UTF8},
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")

// Decode turns UTF-8, UTF-16, UTF-32 or Windows-1252 into composed UTF-8 with
// no byte-order mark and with "\n" ending each line. Lines keep their numbers.
func Decode(data []byte) (string, error) {
	return Options{}.Decode(data)
}

// Decode is the package's Decode, with the stated code page for a file that is
// not Unicode.
func (o Options) Decode(data []byte) (string, error) {
	if err := refuseContainer(data); err != nil {
		return "", err
	}
	source, err := o.detect(data)
	if err != nil {
		return "", err
	}
	decoded, err := source.NewDecoder().Bytes(data)
	if err != nil {
		return "", fmt.Errorf("the text is damaged (%w): save it again as UTF-8", err)
	}
	// Old Windows tools end a file with Ctrl-Z.
	text := strings.TrimSuffix(lineEnds.Replace(string(decoded)), "\x1a")
	if at := strings.IndexAny(text, "\x00\ufffd"); at >= 0 {
		return "", fmt.Errorf("line %d is not text, or is damaged: save the file again as UTF-8", 1+strings.Count(text[:at], "\n"))
	}
	return norm.NFC.String(text), nil
}

func refuseContainer(data []byte) error {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("this is a workbook or an archive, not text: save the sheet as CSV")
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return errors.New("this file is compressed: gunzip it first")
	}
	return nil
}

func (o Options) detect(data []byte) (encoding.Encoding, error) {
	for _, mark := range marks {
		if bytes.HasPrefix(data, []byte(mark.prefix)) {
			return mark.encoding, nil
		}
	}
	if order, ok := unmarkedUTF16(data); ok {
		return unicode.UTF16(order, unicode.IgnoreBOM), nil
	}
	if utf8.Valid(data) {
		return unicode.UTF8, nil
	}
	if o.Encoding != "" {
		return htmlindex.Get(o.Encoding)
	}
	if at := strayByte(data); at >= 0 {
		return nil, fmt.Errorf("line %d is not UTF-8, though other text in the file is: retype it, or save the file again as UTF-8",
			1+bytes.Count(data[:at], []byte("\n")))
	}
	if at := foreignRun(data); at >= 0 {
		return nil, fmt.Errorf("line %d is neither Unicode nor Western European text, and does not name its code page: save the file as UTF-8",
			1+bytes.Count(data[:at], []byte("\n")))
	}
	return charmap.Windows1252, nil
}

// unmarkedUTF16 spots UTF-16 by the zero halves of its ASCII characters.
func unmarkedUTF16(data []byte) (unicode.Endianness, bool) {
	sample := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	most, least := max(zeros[0], zeros[1]), min(zeros[0], zeros[1])
	order := unicode.LittleEndian
	if zeros[0] > zeros[1] {
		order = unicode.BigEndian
	}
	return order, 8*most > len(sample) && 8*least < most
}

// strayByte finds the first invalid byte of a file that is mostly UTF-8, which a
// code page would garble.
func strayByte(data []byte) int {
	first, valid, invalid := -1, 0, 0
	for at := 0; at < len(data); {
		_, size := utf8.DecodeRune(data[at:])
		if size > 1 {
			valid++
		} else if data[at] >= utf8.RuneSelf {
			if invalid++; first < 0 {
				first = at
			}
		}
		at += size
	}
	if valid < invalid {
		return -1
	}
	return first
}

// foreignRun finds four non-ASCII bytes in a row. Western words have an accent
// or two, whereas every letter of another script is such a byte.
func foreignRun(data []byte) int {
	run := 0
	for i, b := range data {
		if run++; b < utf8.RuneSelf {
			run = 0
		}
		if run == 4 {
			return i
		}
	}
	return -1
}
