package arrivalfile

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// markup is HTML's tags and a terminal's colour codes.
var markup = regexp.MustCompile(`</?[a-zA-Z]+/?>|\x1b\[[\d;]*m`)

// spellings spots names that differ only in case, spaces, Unicode form, markup or
// the punctuation around them.
type spellings map[string]spelling

type spelling struct {
	name string
	line int
}

// other records a name, and describes an earlier spelling of it if there is one.
func (s spellings) other(name string, line int) string {
	bare := strings.Trim(strings.Join(strings.Fields(markup.ReplaceAllString(name, "")), ""), ".,;:*_`'\"")
	key := cases.Fold().String(norm.NFKC.String(cmp.Or(bare, name)))
	first, seen := s[key]
	if !seen {
		s[key] = spelling{name, line}
	}
	if !seen || first.name == name {
		return ""
	}
	return fmt.Sprintf("%q on line %d", first.name, first.line)
}
