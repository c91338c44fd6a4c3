#!/bin/sh
# Runs the tests of the given packages, or of all, under the race detector.
# Tests do not read the logs of the nodes that they start, so every process
# writes its reports to one folder, which must end up empty.
set -eu
cd "$(dirname "$0")/.."
reports=$(mktemp -d)
status=0
# GOFLAGS reaches the builds that the tests make themselves.
GOFLAGS="${GOFLAGS:-} -race" GORACE="log_path=$reports/race" go test -vet=off -timeout 0 "${@:-./...}" || status=$?
if ! rmdir "$reports" 2>/dev/null; then
	echo "the race detector wrote reports in $reports" >&2
	exit 1
fi
exit $status
