#!/bin/sh
# Tests the module's source for each older SDK as a team would get it: from the
# archive, and outside this checkout.
set -eu
[ $# -gt 0 ] || set -- sdk53 sdk54
cd "$(dirname "$0")/.."
module=github.com/fairorder/fairchain
# Go's cache goes by the path, so a checkout always has the same folder.
work=${TMPDIR:-/tmp}/fairchain-compat-$(id -u)-$(pwd | cksum | cut -d ' ' -f 1)
mkdir -p "$work"

# The packages that a chain links, and the rigs that run them in an app. The
# cryptography, the rules and the lab do not use the SDK.
tests() {
	go list ./abci/... ./app/... ./examples ./internal/consensus/... ./internal/node/... ./internal/testrig/simnet ./vote_extensions ./x/... |
		grep -vE '/(ordering|threshold)$'
}

for line; do
	echo "=== $line, in $work/$line"
	rm -rf "${work:?}/$line"
	mkdir -p "$work/$line/fairorder"
	scripts/dist-source.sh compat "$line" "$work/$line"
	(
		cd "$work/$line/fairorder"
		tar -xzf ../fairorder_compat_"$line".tar.gz --strip-components 1
		go build ./... || {
			echo "compat: $line lacks something that the code above uses: see \"Older SDK lines\" in docs/architecture.md" >&2
			exit 1
		}
		# shellcheck disable=SC2046 # one word for each package
		go test -vet=off -timeout 15m $(tests)
	)
done
