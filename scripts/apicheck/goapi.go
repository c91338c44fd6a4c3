package main

import (
	"fmt"
	"go/types"
	"regexp"
	"strings"

	"golang.org/x/tools/go/packages"
)

var (
	private   = regexp.MustCompile(`/(internal|examples)(/|$)`)
	generated = regexp.MustCompile(`\.pb(\.gw)?\.go$`) // covered by the protobuf record
)

// goAPI describes what other modules can import.
func goAPI(root string) (lines []string, err error) {
	pkgs, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}, "./...")
	if err != nil {
		return nil, err
	}
	for _, pkg := range pkgs {
		if len(pkg.Errors) > 0 {
			return nil, pkg.Errors[0]
		}
		if pkg.Name == "main" || private.MatchString(pkg.PkgPath) {
			continue
		}
		d := goDescriber{pkg: pkg}
		for _, name := range pkg.Types.Scope().Names() {
			d.object(pkg.Types.Scope().Lookup(name))
		}
		lines = append(lines, d.lines...)
	}
	return lines, nil
}

type goDescriber struct {
	pkg   *packages.Package
	lines []string
}

// add records one promise about obj, if obj is handwritten and exported.
func (d *goDescriber) add(obj types.Object, format string, args ...any) {
	line := d.shorten(d.pkg.PkgPath) + ": " + fmt.Sprintf(format, args...)
	if obj.Exported() && !generated.MatchString(d.pkg.Fset.Position(obj.Pos()).Filename) {
		d.lines = append(d.lines, line)
	}
}

func (d *goDescriber) shorten(path string) string {
	return strings.TrimPrefix(path, d.pkg.Module.Path+"/")
}

func (d *goDescriber) object(obj types.Object) {
	switch obj := obj.(type) {
	case *types.Const:
		d.add(obj, "const %s %s = %s", obj.Name(), d.text(obj.Type()), obj.Val().ExactString())
	case *types.Var:
		d.add(obj, "var %s %s", obj.Name(), d.text(obj.Type()))
	case *types.Func:
		d.add(obj, "func %s %s", obj.Name(), d.text(obj.Type()))
	case *types.TypeName:
		if obj.Exported() {
			d.namedType(obj)
		}
	}
}

func (d *goDescriber) namedType(obj *types.TypeName) {
	// Only a struct may grow. A further method in an interface breaks those who
	// implement it, so an interface is one line.
	if fields, ok := obj.Type().Underlying().(*types.Struct); ok {
		d.add(obj, "type %s struct", obj.Name())
		for field := range fields.Fields() {
			d.add(field, "field %s.%s %s", obj.Name(), field.Name(), d.text(field.Type()))
		}
	} else {
		d.add(obj, "type %s %s", obj.Name(), d.text(obj.Type().Underlying()))
	}
	if named, ok := types.Unalias(obj.Type()).(*types.Named); ok {
		for method := range named.Methods() {
			d.add(method, "method (%s).%s %s", d.text(method.Signature().Recv().Type()), method.Name(), d.text(method.Type()))
		}
	}
}

// text prints a type, without the names of a function's parameters.
func (d *goDescriber) text(t types.Type) string {
	if sig, ok := t.(*types.Signature); ok && sig.TypeParams() == nil {
		t = types.NewSignatureType(nil, nil, nil, unnamed(sig.Params()), unnamed(sig.Results()), sig.Variadic())
	}
	return types.TypeString(t, func(other *types.Package) string {
		if other == d.pkg.Types {
			return ""
		}
		return d.shorten(other.Path())
	})
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var vars []*types.Var
	for v := range tuple.Variables() {
		vars = append(vars, types.NewParam(v.Pos(), v.Pkg(), "", v.Type()))
	}
	return types.NewTuple(vars...)
}
