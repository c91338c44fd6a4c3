# "make help" lists the targets. Builds and tests use the same compiler flags,
# so that the SDK is compiled once for both.

VERSION ?= $(patsubst v%,%,$(shell git describe --tags --always --dirty 2>/dev/null || echo dev))
COMMIT  ?= $(shell git rev-parse HEAD 2>/dev/null)
LDFLAGS  = -s -w -X github.com/cosmos/cosmos-sdk/version.Version=$(VERSION) -X github.com/cosmos/cosmos-sdk/version.Commit=$(COMMIT)

.DEFAULT_GOAL := help
.PHONY: help build install demo localnet simulate test bench proto

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-10s %s\n", $$1, $$2 }' Makefile

build: ## Write build/fairchaind
	go build -ldflags '$(LDFLAGS)' -o build/fairchaind ./cmd/fairchaind

install: ## Install fairchaind in Go's bin folder
	go install -ldflags '$(LDFLAGS)' ./cmd/fairchaind

demo: build ## Race a front-runner on four validators, with and without fair ordering
	build/fairchaind localnet demo

localnet: build ## Run four validators until Ctrl-C
	build/fairchaind localnet up

simulate: build ## Compare the ordering rules in the simulator
	build/fairchaind lab simulate

test: ## Run the Go tests
	go test -timeout 20m ./...

bench: ## Run the Go benchmarks
	go test -run '^$$' -bench . -benchmem -p 1 -timeout 60m ./...

proto: ## Regenerate the Go code of proto/
	go -C scripts run ./protogen
