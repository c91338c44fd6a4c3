#!/bin/sh
# Runs each fuzz test whose name matches PATTERN for TIME, one after another.
# Go saves a failing input under the package's testdata/fuzz, where it becomes a
# regression test.
set -eu
[ $# -ge 1 ] || { echo "usage: fuzz.sh TIME [PATTERN]" >&2; exit 2; }
cd "$(dirname "$0")/.."
targets=$(git grep --untracked -o '^func Fuzz[A-Za-z0-9]*' -- '*_test.go' | sed 's|/[^/]*:func |:|' | grep -e "${2:-.}") ||
	{ echo "no fuzz test matches $2" >&2; exit 2; }
status=0
for target in $targets; do
	echo "=== $target"
	go test -vet=off -timeout 0 -run '^$' -fuzz "^${target#*:}\$" -fuzztime "$1" -fuzzminimizetime 5s "./${target%:*}" || status=1
done
exit $status
