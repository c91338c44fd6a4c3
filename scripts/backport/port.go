package main

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	since      = regexp.MustCompile(`^// SDK 0\.(\d+)\+$`)
	lineLimits = regexp.MustCompile(`(?m)^//go:build .*\bsdk\d+\b.*\n\n?`)
)

// port returns a Go file without what the line lacks, and with the line's import
// paths. It returns nil if the line has no such file.
func (l line) port(name string, src []byte) ([]byte, error) {
	if found := lineLimits.Find(src); found != nil {
		limits, err := constraint.Parse(strings.TrimSpace(string(found)))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if !limits.Eval(func(tag string) bool { return tag == l.tag() }) {
			return nil, nil
		}
		src = bytes.Replace(src, found, nil, 1)
	}
	cut, err := l.cutMarked(name, src)
	if cut == nil {
		return nil, err
	}
	if cut, err = fixImports(name, src, cut); err != nil {
		return nil, err
	}
	if bytes.Contains(cut, []byte(`"`+ibcModule+"/")) {
		return nil, fmt.Errorf(`%s needs ibc-go, which the source for SDK 0.%d leaves out: end its package clause, or each line that uses IBC, with "// SDK 0.55+"`, name, l.minor)
	}
	for ours, theirs := range l.moved {
		for _, end := range []string{`"`, "/"} {
			cut = bytes.ReplaceAll(cut, []byte(`"`+ours+end), []byte(`"`+theirs+end))
		}
	}
	return cut, nil
}

// cutMarked removes what is marked for a later line. It returns nil if that is the whole file.
func (l line) cutMarked(name string, src []byte) ([]byte, error) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, name, src, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	lineOf := fset.File(file.Package).Line
	marked := map[int]bool{}
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if match := since.FindStringSubmatch(comment.Text); match != nil {
				if minor, _ := strconv.Atoi(match[1]); minor > l.minor {
					marked[lineOf(comment.Pos())] = true
				}
			}
		}
	}
	if marked[lineOf(file.Package)] {
		return nil, nil
	}
	text := bytes.SplitAfter(src, []byte("\n"))
	comments := ast.NewCommentMap(fset, file, file.Comments)
	ast.Inspect(file, func(node ast.Node) bool {
		if node == nil || !marked[lineOf(node.Pos())] || !beginsLine(src, fset.Position(node.Pos())) {
			return true
		}
		if _, comment := node.(*ast.CommentGroup); comment {
			return false
		}
		first := lineOf(node.Pos())
		for _, group := range comments[node] {
			first = min(first, lineOf(group.Pos()))
		}
		for i := first; i <= lineOf(node.End()); i++ {
			text[i-1] = nil
			delete(marked, i)
		}
		return false
	})
	if len(marked) > 0 {
		at := slices.Min(slices.Collect(maps.Keys(marked)))
		return nil, fmt.Errorf("%s:%d: nothing begins on the line with this SDK comment: move it to the first line of what it marks", name, at)
	}
	return slices.Concat(text...), nil
}

func beginsLine(src []byte, at token.Position) bool {
	return len(bytes.TrimSpace(src[at.Offset-at.Column+1:at.Offset])) == 0
}
