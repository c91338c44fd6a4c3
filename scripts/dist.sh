#!/bin/sh
# Writes dist/fairchaind_VERSION_OS_ARCH.tar.gz, the source for each older SDK, and dist/checksums.txt.
# "make dist" supplies the arguments. Each platform compiles the SDK afresh.
set -eu
[ $# -ge 2 ] || { echo "usage: dist.sh VERSION LDFLAGS [OS/ARCH]..." >&2; exit 2; }
version=$1 ldflags=$2
shift 2
[ $# -gt 0 ] || set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64

cd "$(dirname "$0")/.."
. scripts/archive.sh
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir "$stage/files" "$stage/dist"
cp LICENSE "$stage/files"

for line in sdk53 sdk54; do
	scripts/dist-source.sh "$version" $line "$stage/dist"
done

for platform; do
	os=${platform%/*} arch=${platform#*/}
	name=fairchaind_${version}_${os}_$arch.tar.gz
	echo "building $name" >&2
	# Without cgo the binary needs no C library, and any machine can build it.
	# The linker drops the debugging data, so the compiler need not write it.
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -gcflags=all=-dwarf=false -ldflags "$ldflags" -o "$stage/files/fairchaind" ./cmd/fairchaind
	archive "$stage/dist/$name" "$stage/files" fairchaind LICENSE
done

# dist/ changes only now, so a failed build leaves the last release whole.
if command -v sha256sum >/dev/null; then sum=sha256sum; else sum='shasum -a 256'; fi
(cd "$stage/dist" && $sum fairchaind_* fairorder_* >checksums.txt)
mkdir -p dist
rm -f dist/fairchaind_*.tar.gz dist/fairorder_*.tar.gz
mv "$stage"/dist/* dist
cat dist/checksums.txt
