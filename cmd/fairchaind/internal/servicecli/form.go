package servicecli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	gogoproto "github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"google.golang.org/protobuf/reflect/protoreflect"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"

	"github.com/cosmos/cosmos-sdk/client"
)

// form maps a command's arguments and flags to the fields of a message, by way
// of the message's JSON.
type form struct {
	cmd        *cobra.Command
	desc       protoreflect.MessageDescriptor
	positional []*autocliv1.PositionalArgDescriptor
	flags      []flagField
}

type flagField struct {
	name string
	// within names the field that holds this one, if it is not at the top.
	within string
	field  protoreflect.FieldDescriptor
}

// newForm adds a flag for each field that is neither an argument nor the signer.
func newForm(cmd *cobra.Command, desc protoreflect.MessageDescriptor, options *autocliv1.RpcCommandOptions, signer protoreflect.FieldDescriptor) *form {
	f := &form{cmd: cmd, desc: desc, positional: options.GetPositionalArgs()}
	cmd.Args = f.countArgs
	isArg := map[string]bool{}
	for _, arg := range f.positional {
		isArg[arg.GetProtoField()] = true
	}
	for i := range desc.Fields().Len() {
		field := desc.Fields().Get(i)
		name := string(field.Name())
		switch {
		case isArg[name] || field == signer:
		case messageName(field) == "cosmos.base.query.v1beta1.PageRequest":
			for page, j := field.Message().Fields(), 0; j < page.Len(); j++ {
				f.addFlag(flagField{"page-" + kebab(string(page.Get(j).Name())), name, page.Get(j)}, "")
			}
		default:
			custom := options.GetFlagOptions()[name]
			f.addFlag(flagField{cmp.Or(custom.GetName(), kebab(name)), "", field}, custom.GetUsage())
		}
	}
	return f
}

func (f *form) addFlag(flag flagField, usage string) {
	set := f.cmd.Flags()
	if set.Lookup(flag.name) != nil {
		flag.name = "request-" + flag.name // the SDK's own flags keep their meaning
	}
	usage = cmp.Or(usage, describe(flag))
	switch {
	case flag.field.IsList():
		set.StringArray(flag.name, nil, usage)
	case flag.field.Kind() == protoreflect.BoolKind:
		set.Bool(flag.name, false, usage)
	default:
		set.String(flag.name, "", usage)
	}
	f.flags = append(f.flags, flag)
}

func describe(flag flagField) string {
	usage := "The " + strings.ReplaceAll(flag.name, "-", " ")
	if enum := flag.field.Enum(); enum != nil {
		usage += ": " + strings.Join(enumWords(enum), ", ")
	}
	return usage
}

func (f *form) countArgs(cmd *cobra.Command, args []string) error {
	least, most := 0, len(f.positional)
	for _, arg := range f.positional {
		switch {
		case arg.GetVarargs():
			most = len(args)
		case !arg.GetOptional():
			least++
		}
	}
	if len(args) < least || len(args) > most {
		return fmt.Errorf("wrong number of arguments (%d): use %s %s", len(args), cmd.Parent().CommandPath(), cmd.Use)
	}
	return nil
}

// read returns the JSON values of the fields that the user gave.
func (f *form) read(ctx client.Context, args []string) (values map[string]any, err error) {
	values = map[string]any{}
	for i, arg := range f.positional[:min(len(args), len(f.positional))] {
		texts := args[i : i+1]
		if arg.GetVarargs() {
			texts = args[i:]
		}
		name := arg.GetProtoField()
		if values[name], err = parseField(ctx, f.desc.Fields().ByName(protoreflect.Name(name)), texts); err != nil {
			return nil, fmt.Errorf("%s: %w", kebab(name), err)
		}
	}
	for _, flag := range f.flags {
		if err := f.readFlag(ctx, flag, values); err != nil {
			return nil, fmt.Errorf("--%s: %w", flag.name, err)
		}
	}
	return values, nil
}

func (f *form) readFlag(ctx client.Context, flag flagField, values map[string]any) (err error) {
	given := f.cmd.Flags().Lookup(flag.name)
	if !given.Changed {
		return nil
	}
	texts := []string{given.Value.String()}
	if list, ok := given.Value.(interface{ GetSlice() []string }); ok {
		texts = list.GetSlice()
	}
	if flag.within != "" {
		if values[flag.within] == nil {
			values[flag.within] = map[string]any{}
		}
		values = values[flag.within].(map[string]any)
	}
	values[string(flag.field.Name())], err = parseField(ctx, flag.field, texts)
	return err
}

func (f *form) message(ctx client.Context, values map[string]any) (gogoproto.Message, error) {
	msg, err := newMessage(f.desc)
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(values)
	if err != nil {
		return nil, err
	}
	if err := ctx.Codec.UnmarshalJSON(text, msg); err != nil {
		return nil, fmt.Errorf("the arguments make no valid %s: %w", f.desc.Name(), err)
	}
	return msg, nil
}
