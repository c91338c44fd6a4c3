#!/bin/sh
# Writes dist/fairchaind_VERSION_OS_ARCH.tar.gz and dist/checksums.txt.
# "make dist" supplies the arguments. Each platform compiles the SDK afresh.
set -eu
[ $# -ge 2 ] || { echo "usage: dist.sh VERSION LDFLAGS [OS/ARCH]..." >&2; exit 2; }
version=$1 ldflags=$2
shift 2
[ $# -gt 0 ] || set -- linux/amd64 linux/arm64 darwin/amd64 darwin/arm64

cd "$(dirname "$0")/.."
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir "$stage/files" "$stage/dist"
cp LICENSE "$stage/files"

# The archive should not carry the builder's user name or macOS attributes.
export COPYFILE_DISABLE=1
if tar --version | grep -q GNU; then owner='--owner=0 --group=0'; else owner='--uid=0 --gid=0'; fi

for platform; do
	os=${platform%/*} arch=${platform#*/}
	name=fairchaind_${version}_${os}_$arch.tar.gz
	echo "building $name" >&2
	# Without cgo the binary needs no C library, and any machine can build it.
	# The linker drops the debugging data, so the compiler need not write it.
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -gcflags=all=-dwarf=false -ldflags "$ldflags" -o "$stage/files/fairchaind" ./cmd/fairchaind
	# shellcheck disable=SC2086 # two options
	tar -czf "$stage/dist/$name" $owner --numeric-owner -C "$stage/files" fairchaind LICENSE
done

# dist/ changes only now, so a failed build leaves the last release whole.
if command -v sha256sum >/dev/null; then sum=sha256sum; else sum='shasum -a 256'; fi
(cd "$stage/dist" && $sum fairchaind_* >checksums.txt)
mkdir -p dist
rm -f dist/fairchaind_*.tar.gz
mv "$stage"/dist/* dist
cat dist/checksums.txt
