package config

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Overlay is a part of the config that is merged into another file: the
// genesis, or one of a node's TOML files. Its zero value changes nothing.
type Overlay struct {
	file, name string
	root       *yaml.Node
}

func (p *parser) overlay(n *yaml.Node, name string) Overlay {
	p.entries(n, name)
	return Overlay{p.file, name, n}
}

// Merged says what a merge did.
type Merged struct {
	// Set holds each value that was written, by its dotted path.
	Set     map[string]any
	Notices []string
}

// Target describes the file that an overlay is merged into.
type Target struct {
	// Optional says, given the path of a section, that a key which it lacks may be
	// meant for another chain or SDK version. That is then written with a notice,
	// and is otherwise an error.
	Optional func(section string) bool
	// Retired has the paths that nothing reads, each with its successor or "".
	Retired map[string]string
	// Items has, for the path of a list of sections, the defaults of one.
	Items map[string]map[string]any
	// Check judges the result. On failure it is called on parts of the overlay too.
	Check func(merged map[string]any) error
}

// MergeInto deep-merges the overlay into base: sections merge, and lists and
// values replace. Each key takes the spelling, and each value the type, that
// base has for it.
func (o Overlay) MergeInto(base map[string]any, target Target) (Merged, error) {
	pristine, m := cloneTree(base), o.merger(target, math.MaxInt)
	m.merge(base, o.root, "")
	if m.err == nil {
		if err := target.Check(cloneTree(base)); err != nil {
			m.err = o.blame(err, pristine, target, m.written)
		}
	}
	return Merged{m.set, m.notices}, m.err
}

// MarshalJSON gives the overlay's content without its layout.
func (o Overlay) MarshalJSON() ([]byte, error) {
	return json.Marshal(new(parser).literal(o.root))
}

type merger struct {
	parser
	Target
	name string
	set  map[string]any
	// It stops when it has written limit values, and remembers the last.
	written, limit, lastLine int
	lastPath                 string
}

func (o Overlay) merger(target Target, limit int) *merger {
	return &merger{parser: parser{file: o.file}, Target: target, name: o.name, set: map[string]any{}, limit: limit}
}

func (m *merger) merge(base map[string]any, n *yaml.Node, section string) {
	open := len(base) == 0
	for _, e := range m.entries(n, strings.TrimSuffix(m.name+"."+section, ".")) {
		key, known := spelling(base, e.key)
		path := strings.TrimPrefix(section+"."+key, ".")
		inner, isSection := base[key].(map[string]any)
		successor, retired := m.Retired[path]
		write := func(value any) {
			base[key], m.written, m.lastLine, m.lastPath = value, m.written+1, e.line, path
		}
		switch {
		case isNull(e.value), m.written == m.limit:
		case retired:
			m.retire(e, path, successor)
		case isSection:
			m.merge(inner, e.value, path)
		case m.Items[path] != nil:
			write(m.list(e.value, path))
			m.set[path] = base[key]
		case known || open:
			write(m.convert(e.value, base[key]))
			m.set[path] = base[key]
		case path == "consensus_params":
			m.fail(e.line, "%s.%s has moved in this SDK: write it as consensus.params", m.name, path)
		case m.Optional(section):
			write(m.literal(e.value))
			m.notice(e.line, "unknown key %s.%s is written as it is, and may have no effect", m.name, path)
		default:
			m.fail(e.line, "unknown key %q in %s: use %s", e.key, strings.TrimSuffix(m.name+"."+section, "."), keyList(base))
		}
	}
}

// list checks each item's keys and values as it does a section's.
func (m *merger) list(n *yaml.Node, path string) []any {
	list, counted := []any{}, *m
	m.set, m.limit = map[string]any{}, -1
	for _, item := range items(n) {
		section := maps.Clone(m.Items[path])
		m.merge(section, item, path)
		list = append(list, section)
	}
	m.set, m.limit, m.written = counted.set, counted.limit, counted.written // the list is one value
	return list
}

func (m *merger) retire(e entry, path, successor string) {
	if successor == "" {
		m.notice(e.line, "the chain does not read %s.%s, so it is ignored", m.name, path)
		return
	}
	for _, inner := range m.entries(e.value, m.name+"."+path) {
		m.notice(inner.line, "the chain no longer reads %[1]s.%[2]s.%[3]s, so it is ignored: write it as %[1]s.%[4]s.%[3]s", m.name, path, inner.key, successor)
	}
}

// spelling finds key in base, whatever its case and separators.
func spelling(base map[string]any, key string) (string, bool) {
	bare := func(s string) string { return strings.ReplaceAll(fold(s), "_", "") }
	for candidate := range base {
		if bare(candidate) == bare(key) {
			return candidate, true
		}
	}
	return key, false
}

// literal converts a value that has no default to take its type from. Numbers
// become text, which keeps every digit and which the SDK reads for any number.
func (p *parser) literal(n *yaml.Node) any {
	switch {
	case isNull(n):
		return nil
	case n.Kind == yaml.MappingNode:
		section := map[string]any{}
		for _, e := range p.entries(n, "") {
			section[spellKey(e.key)] = p.literal(e.value)
		}
		return section
	case n.Kind == yaml.SequenceNode:
		list := make([]any, len(n.Content))
		for i, item := range n.Content {
			list[i] = p.literal(item)
		}
		return list
	case n.ShortTag() == "!!bool":
		return strings.EqualFold(n.Value, "true")
	}
	return n.Value
}

// spellKey lowers a key, unless it is in protobuf's lowerCamelCase.
func spellKey(key string) string {
	if first := fmt.Sprintf("%.1s", key); first == strings.ToLower(first) {
		return key
	}
	return strings.ToLower(key)
}
