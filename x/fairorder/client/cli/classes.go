package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fairorder/fairchain/internal/client/proven"
	"github.com/fairorder/fairchain/x/fairorder/types"
)

const (
	classFlag = "class"
	classHelp = "a message's class, as TYPE_URL[,selector=TEXT][,delay_ms=N][,sealed_only][,skip_evidence=never|stalled|always]; " +
		"it replaces the present one, or with no treatment removes it; repeat for more"
)

func classFlags(f *pflag.FlagSet) []string {
	texts, _ := f.GetStringArray(classFlag) // addChangeFlags gave the flag this type
	return texts
}

// amendClasses leaves the classes that the flags do not name as they are.
func amendClasses(f *pflag.FlagSet, p *types.Policy) error {
	var named []types.MessageClass
	for _, text := range classFlags(f) {
		class, err := parseClass(text)
		same := func(c types.MessageClass) bool { return c.TypeUrl == class.TypeUrl && c.Selector == class.Selector }
		removes := class == types.MessageClass{TypeUrl: class.TypeUrl, Selector: class.Selector}
		switch {
		case err != nil:
			return fmt.Errorf("--class %q: %w", text, err)
		case slices.ContainsFunc(named, same):
			return fmt.Errorf("--class names %q twice: give all its fields in one, with commas between", class.TypeUrl)
		case removes && !slices.ContainsFunc(p.Classes, same):
			return fmt.Errorf("--class %q has no treatment, and there is no such class to remove: add one such as ,delay_ms=500", text)
		}
		if named, p.Classes = append(named, class), slices.DeleteFunc(p.Classes, same); !removes {
			p.Classes = append(p.Classes, class)
		}
	}
	return nil
}

func parseClass(text string) (class types.MessageClass, err error) {
	parts := strings.Split(text, ",")
	class.TypeUrl = strings.TrimSpace(parts[0])
	for _, part := range parts[1:] {
		key, value, _ := strings.Cut(strings.TrimSpace(part), "=")
		switch strings.ReplaceAll(key, "-", "_") {
		case "selector":
			class.Selector = value
		case "delay_ms":
			var ms uint64
			ms, err = strconv.ParseUint(value, 10, 32)
			class.DelayMs = uint32(ms)
		case "sealed_only":
			class.SealedOnly, err = strconv.ParseBool(cmp.Or(value, "true"))
		case "skip_evidence":
			class.SkipEvidence = cmp.Or(value, "nothing")
		default:
			return class, fmt.Errorf("%q is none of selector, delay_ms, sealed_only and skip_evidence", key)
		}
		if err != nil {
			return class, fmt.Errorf("%q is no value for %s: write it as in delay_ms=500,sealed_only=true", value, key)
		}
	}
	return class, nil
}

func writeClasses(w io.Writer, classes []types.MessageClass) {
	if len(classes) == 0 {
		return
	}
	fmt.Fprintln(w, "\nMESSAGE\tDELAY_MS\tSEALED_ONLY\tSKIP_EVIDENCE")
	for _, c := range classes {
		name := proven.Printable(strings.TrimSpace(c.TypeUrl + " " + c.Selector))
		fmt.Fprintf(w, "%s\t%d\t%t\t%s\n", name, c.DelayMs, c.SealedOnly, proven.Printable(cmp.Or(c.SkipEvidence, types.SkipNever)))
	}
}
