#!/bin/sh
# Writes FOLDER/fairorder_VERSION_LINE.tar.gz: the module's source for an older SDK.
set -eu
[ $# -eq 3 ] || { echo "usage: dist-source.sh VERSION sdk53|sdk54 FOLDER" >&2; exit 2; }
name=fairorder_$1_$2 out=$(cd "$3" && pwd)

cd "$(dirname "$0")"
. ./archive.sh
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
echo "writing $name.tar.gz" >&2
go run ./backport "$2" "$stage/$name"
archive "$out/$name.tar.gz" "$stage" "$name"
