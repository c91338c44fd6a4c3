package config

import (
	"encoding/json"
	"fmt"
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

// MergeInto deep-merges the overlay into base: sections merge, and lists and
// values replace. Each key takes the spelling, and each value the type, that
// base has for it.
//
// A key that base lacks is an error, unless optional says, given the path of its
// section, that it may be meant for another chain or SDK version. It is then
// written with a notice.
func (o Overlay) MergeInto(base map[string]any, optional func(section string) bool) (Merged, error) {
	m := &merger{parser: parser{file: o.file}, name: o.name, optional: optional, set: map[string]any{}}
	m.merge(base, o.root, "")
	return Merged{m.set, m.notices}, m.err
}

// MarshalJSON gives the overlay's content without its layout.
func (o Overlay) MarshalJSON() ([]byte, error) {
	return json.Marshal(new(parser).literal(o.root))
}

type merger struct {
	parser
	name     string
	optional func(section string) bool
	set      map[string]any
}

func (m *merger) merge(base map[string]any, n *yaml.Node, section string) {
	open := len(base) == 0
	for _, e := range m.entries(n, strings.TrimSuffix(m.name+"."+section, ".")) {
		key, known := spelling(base, e.key)
		path := strings.TrimPrefix(section+"."+key, ".")
		inner, isSection := base[key].(map[string]any)
		switch {
		case isNull(e.value):
		case isSection:
			m.merge(inner, e.value, path)
		case known || open:
			base[key] = m.convert(e.value, base[key])
			m.set[path] = base[key]
		case path == "consensus_params":
			m.fail(e.line, "%s.%s has moved in this SDK: write it as consensus.params", m.name, path)
		case m.optional(section):
			base[key] = m.literal(e.value)
			m.notice(e.line, "unknown key %s.%s is written as it is, and may have no effect", m.name, path)
		default:
			m.fail(e.line, "unknown key %q in %s: use %s", e.key, strings.TrimSuffix(m.name+"."+section, "."), keyList(base))
		}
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
