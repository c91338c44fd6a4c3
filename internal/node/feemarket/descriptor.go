package feemarket

import (
	"sync"

	gogoproto "github.com/cosmos/gogoproto/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/descriptorpb"
	_ "google.golang.org/protobuf/types/known/wrapperspb" // the request's descriptor
)

// describe registers the method's descriptor, without which the SDK's router
// refuses it. Generated code would do so in every binary, and clash with the real
// module's in one that has both.
var describe = sync.OnceValue(func() error {
	if _, err := gogoproto.HybridResolver.FindDescriptorByName(service + "." + method); err == nil {
		return nil
	}
	file, err := protodesc.NewFile(&descriptorpb.FileDescriptorProto{
		Name:       new("fairchain/fairorder/feemarket.proto"),
		Package:    new(protoPackage),
		Syntax:     new("proto3"),
		Dependency: []string{"google/protobuf/wrappers.proto", "fairchain/fairorder/v1/mempool.proto"},
		Service: []*descriptorpb.ServiceDescriptorProto{{
			Name: new("Query"),
			Method: []*descriptorpb.MethodDescriptorProto{{
				Name:       new(method),
				InputType:  new(".google.protobuf.StringValue"),
				OutputType: new(".fairchain.fairorder.v1.GasPriceResponse"),
			}},
		}},
	}, gogoproto.HybridResolver)
	if err != nil {
		return err
	}
	return protoregistry.GlobalFiles.RegisterFile(file)
})
