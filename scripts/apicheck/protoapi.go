package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bufbuild/protocompile/walk"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/fairorder/fairchain/scripts/internal/protos"
)

// protoAPI describes all that binary clients, JSON clients and the generated Go
// code depend on: names, numbers, types, and options such as routes and signers.
func protoAPI(root string) (lines []string, err error) {
	files, err := protos.Compile(root)
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		if private.MatchString("/" + file.Path()) {
			continue
		}
		lines = append(lines, "file "+file.Path()+options(file.Options().ProtoReflect()))
		err := walk.Descriptors(file, func(d protoreflect.Descriptor) error {
			lines = append(lines, string(d.FullName())+shape(d)+options(d.Options().ProtoReflect()))
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return lines, nil
}

func shape(d protoreflect.Descriptor) string {
	switch d := d.(type) {
	case protoreflect.FieldDescriptor:
		text := fmt.Sprintf(" = %d %s %s", d.Number(), d.Cardinality(), d.Kind())
		for _, named := range []protoreflect.Descriptor{d.Message(), d.Enum(), d.ContainingOneof()} {
			if named != nil {
				text += " " + string(named.FullName())
			}
		}
		return text + " json=" + d.JSONName()
	case protoreflect.EnumValueDescriptor:
		return fmt.Sprintf(" = %d", d.Number())
	case protoreflect.MethodDescriptor:
		return fmt.Sprintf(" (%s stream=%t) returns (%s stream=%t)",
			d.Input().FullName(), d.IsStreamingClient(), d.Output().FullName(), d.IsStreamingServer())
	default:
		return ""
	}
}

// options prints in a fixed form, which the protobuf library's printers avoid.
func options(message protoreflect.Message) string {
	var parts []string
	message.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		switch {
		case field.Name() == "deprecated": // a warning breaks nobody
		case field.IsList():
			for i := range value.List().Len() {
				parts = append(parts, option(field, value.List().Get(i)))
			}
		default:
			parts = append(parts, option(field, value))
		}
		return true
	})
	if len(parts) == 0 {
		return ""
	}
	slices.Sort(parts)
	return " [" + strings.Join(parts, ", ") + "]"
}

func option(field protoreflect.FieldDescriptor, value protoreflect.Value) string {
	if field.Message() != nil {
		return string(field.Name()) + options(value.Message())
	}
	return fmt.Sprintf("%s=%v", field.Name(), value)
}
