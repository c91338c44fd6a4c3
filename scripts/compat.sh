#!/bin/sh
# Tests the module's source for each older SDK as a team would get it: from the
# archive, and outside this checkout. Then tests the apps of examples/upstream on it.
set -eu
[ $# -gt 0 ] || set -- sdk53 sdk54 cosmwasm evm lint
cd "$(dirname "$0")/.."
checkout=$(pwd)
module=github.com/fairorder/fairchain
# Go's cache goes by the path, so a checkout always has the same folder.
work=${TMPDIR:-/tmp}/fairchain-compat-$(id -u)-$(pwd | cksum | cut -d ' ' -f 1)

# test_module runs the tests of what a chain links and of the apps around it. It leaves
# out what uses no SDK, the tests that start the reference chain's localnet, and the
# longest loads, which try the arrival log and would take CI past its hour.
test_module() (
	cd "$1/fairorder"
	go build ./... || {
		echo 'compat: this SDK lacks something that the code above uses: see "Older SDK lines" in docs/architecture.md' >&2
		exit 1
	}
	go test -vet=off -short -timeout 20m -skip '^TestCase(09|11|22|23|28|29|30|39|40)_' ./abci/... ./app/... ./examples ./internal/consensus/... ./internal/node/... \
		./internal/testrig/simnet ./vote_extensions ./x/fairorder/seal ./x/sequencer ./x/swap
)

# test_chain makes the depinject example a team's own module, on that SDK, and runs
# its binary on four validators.
test_chain() (
	cd "$1/fairorder"
	sdk=$(go list -m -f '{{.Path}}@{{.Version}}' github.com/cosmos/cosmos-sdk)
	cp -R examples/depinject ../chain
	cd ../chain
	for file in exampled/*.go; do
		sed "s|\"$module/examples/depinject\"|depinject \"example.com/chain\"|" "$file" >edited && mv edited "$file"
	done
	go mod init example.com/chain
	go mod edit -require "$sdk"
	versions() { go list -mod=mod -m github.com/cosmos/cosmos-sdk github.com/cometbft/cometbft; }
	before=$(versions)
	go mod edit -require $module@v0.0.0 -replace $module=../fairorder
	sed -n '/^replace (/,/^)/p' ../fairorder/go.mod >>go.mod
	go mod tidy
	[ "$(versions)" = "$before" ] || { echo "compat: the module raised $before to $(versions)" >&2; exit 1; }
	go test -vet=off -count 1 -timeout 15m ./exampled
)

# unpack writes a line's source to FOLDER/fairorder, in a folder that holds nothing else.
unpack() {
	rm -rf "$2"
	mkdir -p "$2/fairorder"
	scripts/dist-source.sh compat "$1" "$2"
	tar -xzf "$2/fairorder_compat_$1.tar.gz" -C "$2/fairorder" --strip-components 1
}

# in_upstream runs a command in a copy of examples/upstream, beside the source for SDK 0.54.
unpacked=
in_upstream() {
	if [ -z "$unpacked" ]; then
		unpack sdk54 "$work/apps"
		tar -c -C examples --exclude node_modules upstream | tar -x -C "$work/apps"
		cp .golangci.yml "$work/apps"
		unpacked=yes
	fi
	(cd "$work/apps/upstream" && "$@")
}

test_app() {
	for manifest in $(find "$1" -name node_modules -prune -o -name package.json -print); do
		(cd "$(dirname "$manifest")" && npm ci --no-audit --no-fund)
	done
	go test -vet=off -count 1 -timeout 15m "./$1/..."
}

lint_apps() {
	go mod tidy -diff || { echo 'compat: examples/upstream/go.mod is out of date: run "make compat SDK=tidy"' >&2; exit 1; }
	go vet ./...
	"$(go -C "$checkout/scripts/lint" tool -n golangci-lint)" run
}

for step; do
	echo "=== $step, in $work"
	case $step in
	sdk53 | sdk54)
		unpack "$step" "$work/$step"
		test_chain "$work/$step"
		test_module "$work/$step"
		;;
	cosmwasm | evm) in_upstream test_app "$step" ;;
	lint) in_upstream lint_apps ;;
	tidy)
		in_upstream go mod tidy
		in_upstream cp go.mod go.sum "$checkout/examples/upstream"
		;;
	*) echo "compat: there is no step $step: use sdk53, sdk54, cosmwasm, evm, lint or tidy" >&2; exit 2 ;;
	esac
done
