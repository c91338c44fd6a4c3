// Package servicecli builds query and tx commands from a module's gRPC services
// and its AutoCLIOptions, which is all that the SDK's standard modules supply.
//
// Each field of a request is an argument or a flag. A command that a module
// wrote by hand is never replaced.
package servicecli

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	gogoproto "github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"
	"google.golang.org/protobuf/reflect/protoreflect"

	autocliv1 "cosmossdk.io/api/cosmos/autocli/v1"

	"github.com/cosmos/cosmos-sdk/client"
)

// builder completes the command of one method.
type builder func(*cobra.Command, protoreflect.MethodDescriptor, *autocliv1.RpcCommandOptions)

// AddQueries gives parent a command for the module, with one subcommand for
// each query. A nil service adds nothing.
func AddQueries(parent *cobra.Command, module string, service *autocliv1.ServiceCommandDescriptor) {
	addService(parent, module, "Read the state of "+module, service, buildQuery)
}

// AddTxs gives parent a command for the module, with one subcommand for each
// message. A nil service adds nothing.
func AddTxs(parent *cobra.Command, module string, service *autocliv1.ServiceCommandDescriptor) {
	addService(parent, module, "Send transactions to "+module, service, buildTx)
}

func addService(parent *cobra.Command, name, short string, service *autocliv1.ServiceCommandDescriptor, build builder) {
	if service == nil {
		return
	}
	group := child(parent, name)
	if group == nil {
		group = &cobra.Command{Use: name, Short: short, RunE: client.ValidateCmd}
		parent.AddCommand(group)
	}
	for name, sub := range service.GetSubCommands() {
		addService(group, name, cmp.Or(sub.GetShort(), "Commands of "+sub.GetService()), sub, build)
	}
	found, err := gogoproto.HybridResolver.FindDescriptorByName(protoreflect.FullName(service.GetService()))
	if err != nil {
		panic(fmt.Errorf("the module %s names a service that is not linked in: %w", name, err))
	}
	methods := found.(protoreflect.ServiceDescriptor).Methods()
	for i := range methods.Len() {
		method := methods.Get(i)
		options := optionsOf(service, method)
		if cmd := newCommand(method, options); !options.GetSkip() && child(group, cmd.Name()) == nil {
			build(cmd, method, options)
			group.AddCommand(cmd)
		}
	}
}

func newCommand(method protoreflect.MethodDescriptor, options *autocliv1.RpcCommandOptions) *cobra.Command {
	return &cobra.Command{
		Use:        cmp.Or(options.GetUse(), kebab(string(method.Name()))),
		Short:      cmp.Or(options.GetShort(), "Call "+string(method.FullName())),
		Long:       options.GetLong(),
		Example:    options.GetExample(),
		Aliases:    options.GetAlias(),
		Deprecated: options.GetDeprecated(),
	}
}

// optionsOf may return nil, whose getters give the defaults.
func optionsOf(service *autocliv1.ServiceCommandDescriptor, method protoreflect.MethodDescriptor) *autocliv1.RpcCommandOptions {
	for _, options := range service.GetRpcCommandOptions() {
		if options.GetRpcMethod() == string(method.Name()) {
			return options
		}
	}
	return nil
}

func child(parent *cobra.Command, name string) *cobra.Command {
	children := parent.Commands()
	if i := slices.IndexFunc(children, func(c *cobra.Command) bool { return c.Name() == name }); i >= 0 {
		return children[i]
	}
	return nil
}

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)

// kebab turns both AllBalances and all_balances into all-balances.
func kebab(name string) string {
	return strings.ToLower(strings.ReplaceAll(wordStart.ReplaceAllString(name, "$1-$2"), "_", "-"))
}

// newMessage returns an empty message of the Go type that the SDK's codec knows.
func newMessage(desc protoreflect.MessageDescriptor) (gogoproto.Message, error) {
	goType := gogoproto.MessageType(string(desc.FullName()))
	if goType == nil {
		return nil, fmt.Errorf("the message %s is not linked into this binary", desc.FullName())
	}
	return reflect.New(goType.Elem()).Interface().(gogoproto.Message), nil
}
