package textfile

import (
	"fmt"

	"golang.org/x/text/encoding/htmlindex"
)

// Options settle what a file leaves open. The zero value settles nothing, so
// an ambiguous file is an error.
type Options struct {
	// Encoding names the code page of a file that is not Unicode, such as
	// "windows-1251" or "shift_jis".
	Encoding string
	// Decimal is the decimal mark: "point" or "comma".
	Decimal string
	// DateOrder says how to read 01/02/2024: "dmy" or "mdy".
	DateOrder string
}

// Validate refuses values that no reader understands.
func (o Options) Validate() error {
	if o.Encoding != "" {
		if _, err := htmlindex.Get(o.Encoding); err != nil {
			return fmt.Errorf("unknown encoding %q: use a name such as windows-1252, windows-1251 or shift_jis", o.Encoding)
		}
	}
	if o.Decimal != "" && o.Decimal != "point" && o.Decimal != "comma" {
		return fmt.Errorf("unknown decimal mark %q: use point or comma", o.Decimal)
	}
	if o.DateOrder != "" && o.DateOrder != "dmy" && o.DateOrder != "mdy" {
		return fmt.Errorf("unknown date order %q: use dmy or mdy", o.DateOrder)
	}
	return nil
}
