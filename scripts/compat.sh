#!/bin/sh
# Tests the module's source for each older SDK as a team would get it: from the
# archive, and outside this checkout.
set -eu
[ $# -gt 0 ] || set -- sdk53 sdk54
cd "$(dirname "$0")/.."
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

for line; do
	case $line in sdk53 | sdk54) ;; *) echo "compat: there is no line $line: use sdk53 or sdk54" >&2; exit 2 ;; esac
	echo "=== $line, in $work/$line"
	rm -rf "${work:?}/$line"
	mkdir -p "$work/$line/fairorder"
	scripts/dist-source.sh compat "$line" "$work/$line"
	tar -xzf "$work/$line/fairorder_compat_$line.tar.gz" -C "$work/$line/fairorder" --strip-components 1
	test_chain "$work/$line"
	test_module "$work/$line"
done
