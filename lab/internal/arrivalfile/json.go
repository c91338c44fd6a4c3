package arrivalfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/fairorder/fairchain/internal/input/textfile"
)

type jsonFile struct {
	TotalPower *scalar `json:"total_power"`
	Reports    []struct {
		Validator *scalar `json:"validator"`
		Power     *scalar `json:"power"`
		CutoffMs  *scalar `json:"cutoff_ms"`
		Arrivals  []struct {
			Tx     scalar  `json:"tx"`
			TimeMs *scalar `json:"time_ms"`
		} `json:"arrivals"`
	} `json:"reports"`
}

// A scalar is a string or a number, since Cosmos tools quote their numbers and
// people number their transactions.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	switch {
	case data[0] == '"':
		return json.Unmarshal(data, (*string)(s))
	case data[0] == '-' || data[0] >= '0' && data[0] <= '9':
		*s = scalar(data)
	case string(data) != "null":
		return fmt.Errorf("found %.40q where a name or a number belongs", data)
	}
	return nil
}

// jsonSign lets a CSV file's title begin with a bracket, and gives JSON under a
// comment an error about JSON.
var jsonSign = regexp.MustCompile(`^\s*(\{|\[\s*([\[\]{"]|$))|"(reports|total_power)"\s*:`)

func looksLikeJSON(text string) bool {
	return jsonSign.MatchString(strings.TrimSpace(text[:min(len(text), 4096)]))
}

func parseJSON(text string) (draft, error) {
	var d draft
	file, err := decode(text, true)
	if err != nil && strings.HasPrefix(err.Error(), "json: unknown field") {
		if d.notices, err = unknownKeys(text); err == nil {
			file, err = decode(text, false)
		}
	}
	if err != nil {
		return draft{}, explain(text, err)
	}
	if file.Reports == nil {
		return draft{}, errors.New(`there is no "reports" list: write {"reports": [{"validator": …, "arrivals": […]}]}`)
	}
	if file.TotalPower != nil {
		total, err := file.TotalPower.whole("total_power")
		if err != nil {
			return draft{}, err
		}
		d.totalPower = &total
	}
	d.reports, err = file.reports()
	return d, err
}

func decode(text string, strict bool) (file jsonFile, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	if strict {
		decoder.DisallowUnknownFields()
	}
	if err := decoder.Decode(&file); err != nil {
		return file, err
	}
	if rest := strings.TrimSpace(text[decoder.InputOffset():]); rest != "" {
		return file, fmt.Errorf("line %d: more follows the closing brace: put all reports in one object", lineAt(text, int64(strings.LastIndex(text, rest))))
	}
	return file, nil
}

func explain(text string, err error) error {
	var syntax *json.SyntaxError
	var mismatch *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		return fmt.Errorf("line %d: this is not JSON: %w", lineAt(text, syntax.Offset-1), err)
	case errors.As(err, &mismatch):
		return fmt.Errorf(`line %d: the JSON has the wrong shape, with an unexpected %s: write {"reports": [{"arrivals": [{"tx": …, "time_ms": …}]}]}`,
			lineAt(text, mismatch.Offset), mismatch.Value)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("line %d: the JSON ends early: close its brackets", lineAt(text, int64(len(strings.TrimSpace(text)))))
	}
	return err
}

func lineAt(text string, offset int64) int {
	return 1 + strings.Count(text[:max(0, min(offset, int64(len(text))))], "\n")
}

func (file jsonFile) reports() ([]*report, error) {
	var reports []*report
	named := map[string]bool{}
	for i, written := range file.Reports {
		r := &report{validator: fmt.Sprint("#", i+1), power: 1}
		if written.Validator != nil {
			r.validator = string(*written.Validator)
		}
		if named[r.validator] {
			return nil, fmt.Errorf("validator %q has two reports: keep one", r.validator)
		}
		var err error
		if r.cutoff, err = written.CutoffMs.decimal("cutoff_ms"); err == nil && written.Power != nil {
			r.power, err = written.Power.whole("power")
		}
		for j := 0; j < len(written.Arrivals) && err == nil; j++ {
			a := arrival{tx: string(written.Arrivals[j].Tx)}
			if a.time, err = written.Arrivals[j].TimeMs.decimal("time_ms"); a.tx == "" {
				err = fmt.Errorf(`arrival %d has no "tx": name it`, j+1)
			}
			r.arrivals = append(r.arrivals, a)
		}
		if err != nil {
			return nil, fmt.Errorf("validator %q: %w", r.validator, err)
		}
		reports, named[r.validator] = append(reports, r), true
	}
	return reports, nil
}

// decimal gives nil for a number that was left out.
func (s *scalar) decimal(key string) (*textfile.Decimal, error) {
	if s == nil {
		return nil, nil
	}
	number, err := textfile.ParseDecimal(strings.TrimSpace(string(*s)))
	if err != nil {
		return nil, fmt.Errorf("%s %.40q %w", key, string(*s), err)
	}
	return &number, nil
}

func (s *scalar) whole(key string) (int64, error) {
	number, err := s.decimal(key)
	if err != nil {
		return 0, err
	}
	value, ok := number.Scaled(0)
	if !ok || number.Places() > 0 {
		return 0, fmt.Errorf("%s %.40q must be a whole number of at most 18 digits", key, string(*s))
	}
	return value, nil
}
