package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path"
	"strings"

	"github.com/bufbuild/protocompile/linker"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/pluginpb"
)

const modulePrefix = "github.com/fairorder/fairchain/"

type plugin struct{ tool, options string }

var plugins = []plugin{
	{"protoc-gen-gocosmos", "plugins=grpc,Mgoogle/protobuf/any.proto=github.com/cosmos/gogoproto/types/any"},
	{"protoc-gen-grpc-gateway", "logtostderr=true,allow_colon_final_segments=true"},
}

// generate returns the generated files by their path in the project.
func generate(files linker.Files) (map[string]string, error) {
	out := map[string]string{}
	for _, req := range requests(files) {
		for _, p := range plugins {
			resp, err := p.run(req)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", p.tool, err)
			}
			for _, f := range resp.GetFile() {
				name, ok := strings.CutPrefix(f.GetName(), modulePrefix)
				if !ok {
					return nil, fmt.Errorf("%s lies outside the project: begin its go_package with %s", f.GetName(), modulePrefix)
				}
				out[name] = f.GetContent()
			}
		}
	}
	return out, nil
}

// requests makes one request a folder, since a plugin writes one package a run.
func requests(files linker.Files) map[string]*pluginpb.CodeGeneratorRequest {
	byDir := map[string]*pluginpb.CodeGeneratorRequest{}
	for _, f := range files {
		dir := path.Dir(f.Path())
		if byDir[dir] == nil {
			byDir[dir] = &pluginpb.CodeGeneratorRequest{}
		}
		byDir[dir].FileToGenerate = append(byDir[dir].FileToGenerate, f.Path())
		addWithImports(byDir[dir], f)
	}
	return byDir
}

// addWithImports lists a file once, after all that it imports.
func addWithImports(req *pluginpb.CodeGeneratorRequest, f protoreflect.FileDescriptor) {
	for _, have := range req.GetProtoFile() {
		if have.GetName() == f.Path() {
			return
		}
	}
	for i := range f.Imports().Len() {
		addWithImports(req, f.Imports().Get(i).FileDescriptor)
	}
	req.ProtoFile = append(req.ProtoFile, protodesc.ToFileDescriptorProto(f))
}

func (p plugin) run(req *pluginpb.CodeGeneratorRequest) (*pluginpb.CodeGeneratorResponse, error) {
	req.Parameter = &p.options
	// Options end up in the generated descriptors, so their order must not vary.
	in, err := proto.MarshalOptions{Deterministic: true}.Marshal(req)
	if err != nil {
		return nil, err
	}
	cmd := exec.Command("go", "tool", p.tool)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(in), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, err
	}
	resp := &pluginpb.CodeGeneratorResponse{}
	if err := proto.Unmarshal(out, resp); err != nil {
		return nil, err
	}
	if resp.Error != nil {
		return nil, fmt.Errorf("%s", resp.GetError())
	}
	return resp, nil
}
