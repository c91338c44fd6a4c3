# "make help" lists the targets. Builds and tests use the same compiler flags,
# so that the SDK is compiled once for both.

VERSION ?= $(patsubst v%,%,$(shell git describe --tags --always --dirty 2>/dev/null || echo dev))
COMMIT  ?= $(shell git rev-parse HEAD 2>/dev/null)
LDFLAGS  = -s -w -X github.com/cosmos/cosmos-sdk/version.Version=$(VERSION) -X github.com/cosmos/cosmos-sdk/version.Commit=$(COMMIT)
# Go builds the linter on first use, and keeps it in its cache.
LINT = "$$(go -C '$(CURDIR)/scripts/lint' tool -n golangci-lint)"

.DEFAULT_GOAL := help
.PHONY: help build install demo picture localnet simulate test race fuzz soak bench proto lint api dist compat

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-10s %s\n", $$1, $$2 }' Makefile

build: ## Write build/fairchaind
	go build -ldflags '$(LDFLAGS)' -o build/fairchaind ./cmd/fairchaind

install: ## Install fairchaind in Go's bin folder
	go install -ldflags '$(LDFLAGS)' ./cmd/fairchaind

demo: build ## Count what a faulty validator takes from traders, with and without fair ordering
	build/fairchaind localnet demo

picture: build ## Run the demo, and redraw the README's picture from it
	build/fairchaind localnet demo --svg docs/market.svg

localnet: build ## Run four validators until Ctrl-C
	build/fairchaind localnet up

SEED  ?= 0
SEEDS ?= 100
TRACE ?= false
simulate: ## Run the real app under seeded faults (SEEDS=100 from SEED=0; TRACE=true shows all)
	go test -vet=off ./internal/testrig/simulation -run 'TestSimulation$$' -timeout 0 -v -args -seed $(SEED) -seeds $(SEEDS) -trace=$(TRACE)

test: ## Run the Go tests
	go test -vet=off -timeout 20m ./...
	go -C internal/crypto/drandcheck test ./...

compat: ## Test on SDK 0.53 and 0.54, and with CosmWasm and the EVM (SDK=sdk53, sdk54, cosmwasm or evm picks one)
	scripts/compat.sh $(SDK)

race: ## Run the Go tests under the race detector, node processes too (PKG=./some/... picks some)
	scripts/race.sh $(PKG)

FUZZTIME ?= 10m
fuzz: ## Run each fuzz test for FUZZTIME=10m (FUZZ=Report picks by name)
	scripts/fuzz.sh '$(FUZZTIME)' '$(FUZZ)'

soak: ## Run real validators under faults for twenty minutes
	FAIRCHAIN_SOAK=20m go test ./localnet -run 'Soak|Case19' -timeout 60m -v

bench: build ## Measure what ordering costs (BENCH="wire verify" picks some)
	build/fairchaind lab bench $(BENCH)

lint: ## Run golangci-lint, on PKG=./some/package/... if given
	$(LINT) run $(PKG)
ifndef PKG
	cd scripts && $(LINT) run
endif

proto: ## Regenerate the Go code of proto/
	go -C scripts run ./protogen

api: ## Record the Go and protobuf API in api/, which CI then holds us to
	go -C scripts run ./apicheck -write

dist: ## Write release archives to dist/, for PLATFORMS="linux/amd64 ..." if given
	scripts/dist.sh '$(VERSION)' '$(LDFLAGS)' $(PLATFORMS)
