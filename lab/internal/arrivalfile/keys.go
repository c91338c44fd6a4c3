package arrivalfile

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// knownKeys are the keys of the file, of a report and of an arrival. The last
// of the first two holds the next level.
var knownKeys = [][]string{{"total_power", "reports"}, {"validator", "power", "cutoff_ms", "arrivals"}, {"tx", "time_ms"}}

// unknownKeys lets other tools' fields pass with a notice. A key that is nearly
// one of ours is an error, since ignoring it would change the order.
func unknownKeys(text string) (notices []string, err error) {
	var root any
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&root); err != nil {
		return nil, err
	}
	level := []any{root}
	for _, known := range knownKeys {
		var unknown []string
		unknown, level = descend(level, known)
		for _, key := range unknown {
			if i := slices.IndexFunc(known, func(ours string) bool { return resembles(key, ours) }); i >= 0 {
				return nil, fmt.Errorf("unknown key %q: did you mean %q?", key, known[i])
			}
			notices = append(notices, fmt.Sprintf("ignoring the key %.40q", key))
		}
	}
	return notices[:min(len(notices), 10)], nil
}

func descend(objects []any, known []string) (unknown []string, children []any) {
	seen := map[string]bool{}
	for _, object := range objects {
		fields, _ := object.(map[string]any)
		for key, value := range fields {
			if !slices.Contains(known, strings.ToLower(key)) {
				seen[key] = true
			} else if list, isList := value.([]any); isList {
				children = append(children, list...)
			}
		}
	}
	return slices.Sorted(maps.Keys(seen)), children
}

// resembles says whether a key is ours but for its punctuation, its ending, or a slip.
func resembles(key, ours string) bool {
	plain := strings.NewReplacer("_", "", "-", "", " ", "")
	key, ours = plain.Replace(strings.ToLower(key)), plain.Replace(ours)
	if len(key) >= 4 && strings.HasPrefix(ours, key) {
		return true
	}
	same := 0
	for same < min(len(key), len(ours)) && key[same] == ours[same] {
		same++
	}
	key, ours = key[same:], ours[same:]
	for key != "" && ours != "" && key[len(key)-1] == ours[len(ours)-1] {
		key, ours, same = key[:len(key)-1], ours[:len(ours)-1], same+1
	}
	return same >= 2 && len(key) <= 2 && len(ours) <= 2
}
