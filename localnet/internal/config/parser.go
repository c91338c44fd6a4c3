package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// parser walks a YAML tree. It keeps the first error and goes on with zero
// values, so that the code which reads each section stays a plain list of keys.
type parser struct {
	file    string
	notices []string
	err     error
}

func (p *parser) fail(line int, format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf("%s line %d: %s", p.file, line, fmt.Sprintf(format, args...))
	}
}

func (p *parser) notice(line int, format string, args ...any) {
	p.notices = append(p.notices, fmt.Sprintf("%s line %d: %s", p.file, line, fmt.Sprintf(format, args...)))
}

// entry is one key of a mapping, with its value.
type entry struct {
	key   string
	line  int
	value *yaml.Node
}

var keySeparators = strings.NewReplacer("-", "_", " ", "_")

// fold makes the spellings of a key equal.
func fold(key string) string { return keySeparators.Replace(strings.ToLower(strings.TrimSpace(key))) }

// entries lists a mapping, with what its "<<" keys merge into it.
func (p *parser) entries(n *yaml.Node, what string) []entry {
	if isNull(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		p.fail(n.Line, "%s must be a set of \"key: value\" lines", what)
		return nil
	}
	var own, merged []entry
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		key, value := pair[0], pair[1]
		if key.ShortTag() == "!!merge" {
			for _, source := range items(value) {
				merged = append(merged, p.entries(source, what)...)
			}
			continue
		}
		if first, seen := lines[fold(key.Value)]; seen {
			p.fail(key.Line, "%q is already set on line %d: keep one", key.Value, first)
		}
		lines[fold(key.Value)] = key.Line
		own = append(own, entry{key.Value, key.Line, value})
	}
	for _, e := range merged {
		if _, seen := lines[fold(e.key)]; !seen {
			lines[fold(e.key)] = e.line
			own = append(own, e)
		}
	}
	return own
}

// fields says what to do with each key of a section.
type fields map[string]func(*yaml.Node)

// section reads a mapping. The keys in unused are Ignite's and draw a notice.
func (p *parser) section(n *yaml.Node, what string, known fields, unused ...string) {
	for _, e := range p.entries(n, what) {
		read, ok := known[fold(e.key)]
		switch {
		case ok && !isNull(e.value):
			read(e.value)
		case ok:
		case slices.Contains(unused, fold(e.key)):
			p.notice(e.line, "Ignite's key %q does not apply to the localnet and is ignored", e.key)
		default:
			p.fail(e.line, "unknown key %q in %s: use %s", e.key, what, keyList(known))
		}
	}
}

func keyList[V any](m map[string]V) string {
	return strings.Join(slices.Sorted(maps.Keys(m)), ", ")
}

// items lists a sequence. Anything else counts as a sequence of one.
func items(n *yaml.Node) []*yaml.Node {
	if n.Kind == yaml.SequenceNode {
		return n.Content
	}
	return []*yaml.Node{n}
}

func (p *parser) text(n *yaml.Node) string {
	if n.Kind != yaml.ScalarNode {
		p.fail(n.Line, "expected a single value, not a list or a section")
	}
	return strings.TrimSpace(n.Value)
}
