#!/bin/sh
# Stop the localnet, erase its chain and start a new one in the background.
# Arguments go to `fairchaind localnet up`.
set -eu
exec "$(dirname "$0")/start.sh" --reset "$@"
