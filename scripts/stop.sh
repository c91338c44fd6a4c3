#!/bin/sh
# Stop the localnet and keep its chain. Arguments go to `fairchaind localnet down`.
set -eu
root=$(dirname "$0")/..
[ -x "$root/build/fairchaind" ] || make -s -C "$root" build
exec "$root/build/fairchaind" localnet down "$@"
