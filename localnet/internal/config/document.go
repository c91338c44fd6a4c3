package config

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

var (
	indentation = regexp.MustCompile(`(?m)^[ \t]+`)
	// Text that was copied from a page may bring its code fence along.
	filler = regexp.MustCompile("(?m)^[ \t]*(```\\w*)?[ \t]*$")
	// A title is a first line of prose: it has none of YAML's punctuation.
	title = regexp.MustCompile(`\A\s*([\pL\pN][^:\n]*)\n`)
)

var errEmpty = errors.New("the file is empty: it needs accounts and validators")

// document returns the root of the one YAML document in text. Repairs keep the
// line numbers, and are tried only on text that is not valid as it stands.
func (p *parser) document(text string) (*yaml.Node, error) {
	root, err := decode(text)
	if err == nil {
		return root, nil
	}
	if at := title.FindStringSubmatchIndex(text); at != nil {
		line := 1 + strings.Count(text[:at[2]], "\n")
		p.notice(line, "%.40q is taken as a title and skipped", text[at[2]:at[3]])
		text = text[:at[2]] + text[at[3]:]
	}
	text = filler.ReplaceAllString(strings.ReplaceAll(text, "\u00a0", " "), "")
	text = indentation.ReplaceAllStringFunc(text, strings.NewReplacer("\t", "  ").Replace)
	if root, err = decode(text); err != nil {
		cause := strings.Join(strings.Fields(strings.TrimPrefix(err.Error(), "yaml: ")), " ")
		if !strings.Contains(cause, "line ") && !errors.Is(err, errEmpty) {
			cause = fmt.Sprintf("line %d: %s", lineOf(err, text), cause)
		}
		return nil, fmt.Errorf("%s: %s", p.file, strings.TrimPrefix(cause, "unmarshal errors: "))
	}
	return root, nil
}

func decode(text string) (*yaml.Node, error) {
	var first, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&first); errors.Is(err, io.EOF) {
		return nil, errEmpty
	} else if err != nil {
		return nil, err
	}
	switch err := decoder.Decode(&second); {
	case errors.Is(err, io.EOF):
	case err != nil:
		return nil, err
	case !isNull(second.Content[0]):
		return nil, fmt.Errorf("line %d: a second YAML document starts here: keep one", second.Line)
	}
	budget := maxNodes
	root := first.Content[0]
	return root, expandAliases(root, 0, &budget)
}

// Aliases can make a small file enormous, or endless.
const (
	maxNodes = 500_000
	maxDepth = 50
)

func expandAliases(n *yaml.Node, depth int, budget *int) error {
	if *budget--; *budget < 0 || depth > maxDepth {
		return fmt.Errorf("line %d: over %d values or %d levels once aliases are expanded", n.Line, maxNodes, maxDepth)
	}
	for i, child := range n.Content {
		if child.Kind == yaml.AliasNode {
			n.Content[i] = child.Alias
		}
		if err := expandAliases(n.Content[i], depth+1, budget); err != nil {
			return err
		}
	}
	return nil
}

func isNull(n *yaml.Node) bool { return n == nil || n.ShortTag() == "!!null" }
