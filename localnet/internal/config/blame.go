package config

import (
	"fmt"
	"maps"
	"sort"
	"strings"
)

// blame adds a line and a key to an error of the target's Check, which knows
// neither: those of the value with which the overlay begins to fail in that way.
func (o Overlay) blame(cause error, pristine map[string]any, target Target, values int) error {
	upTo := func(count int) (*merger, map[string]any) {
		m, tree := o.merger(target, count), cloneTree(pristine)
		m.merge(tree, o.root, "")
		return m, tree
	}
	count := sort.Search(values, func(count int) bool {
		_, tree := upTo(count)
		err := target.Check(tree)
		return err != nil && err.Error() == cause.Error()
	})
	if count == 0 {
		return cause
	}
	m, _ := upTo(count)
	return fmt.Errorf("%s line %d: %s.%s: %w", o.file, m.lastLine, o.name, m.lastPath, cause)
}

// cloneTree copies the sections. A merge replaces lists whole.
func cloneTree(tree map[string]any) map[string]any {
	tree = maps.Clone(tree)
	for key, value := range tree {
		if section, ok := value.(map[string]any); ok {
			tree[key] = cloneTree(section)
		}
	}
	return tree
}

// lineOf finds the line of an error for which the YAML library gives none.
func lineOf(cause error, text string) int {
	lines := strings.SplitAfter(text, "\n")
	return 1 + sort.Search(len(lines)-1, func(last int) bool {
		_, err := decode(strings.Join(lines[:last+1], ""))
		return err != nil && err.Error() == cause.Error()
	})
}

// Errorf returns an error about a line of the file, or about none for line 0.
func (c *Config) Errorf(line int, format string, args ...any) error {
	if line == 0 {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s line %d: %w", c.file, line, fmt.Errorf(format, args...))
}
