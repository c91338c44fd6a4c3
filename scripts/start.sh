#!/bin/sh
# Build fairchaind and start the localnet in the background, or resume it.
# Arguments go to `fairchaind localnet up`.
set -eu
root=$(dirname "$0")/..
make -s -C "$root" build
exec "$root/build/fairchaind" localnet up --detach "$@"
