package arrivalfile

import (
	"fmt"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// spellings spots names that differ only in case, spaces or Unicode form.
type spellings map[string]spelling

type spelling struct {
	name string
	line int
}

// other records a name, and describes an earlier spelling of it if there is one.
func (s spellings) other(name string, line int) string {
	key := cases.Fold().String(norm.NFKC.String(strings.Join(strings.Fields(name), "")))
	first, seen := s[key]
	if !seen {
		s[key] = spelling{name, line}
	}
	if !seen || first.name == name {
		return ""
	}
	return fmt.Sprintf("%q on line %d", first.name, first.line)
}
