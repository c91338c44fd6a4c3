#!/usr/bin/env bash
# Records the homes that the upgrade tests open, with the binary of release 1:
#   record.sh BINARY BASE_PORT
# Both are stopped with a sealed transfer of 1ufair to the account "sink" in the queue.
# It has no timeout, so it still runs years later.
set -euo pipefail
binary=$1 port=$2 out=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap '"$binary" localnet down --home "$work/home" >/dev/null; rm -rf "$work"' EXIT
cd "$work"

cat >config.yml <<YAML
accounts:
$(for name in a b c sender sink; do echo "  - {name: $name, coins: [1000000000ufair]}"; done)
validators: [{name: a, bonded: 40000000ufair}, {name: b, bonded: 40000000ufair}, {name: c, bonded: 10000000ufair}]
genesis: {app_state: {gov: {params: {voting_period: 8s, expedited_voting_period: 4s}}}}
YAML

net() { "$binary" localnet "$@" --home home; }
cli() { "$binary" "$@" --home home/node0; }
height() { curl -s "127.0.0.1:$((port + 1))/abci_info" | jq -r .result.response.last_block_height; }
await() { until (($(height) >= $1)); do sleep 0.1; done; }
up() { net up --reset --detach --config config.yml --base-port "$port" --shuffle --blind "$@" >/dev/null; }

sign() {
	cli tx bank send sender "$(cli keys show sink --address)" 1ufair --generate-only >unsigned.json
	for i in $(seq 0 "$1"); do
		cli tx sign unsigned.json --from sender --offline --account-number 3 --sequence "$i" --output-document "signed$i.json"
	done
}
seal() { cli tx fairorder seal "signed$1.json" --from sender --yes >/dev/null; }

pack() {
	net down >/dev/null
	rm -f home/localnet.lo* home/node*/node.log home/node*/config/addrbook.json home/node*/data/{,*/}*.db/LOG*
	tar --owner 0 --group 0 --numeric-owner --sort name -C home -c . | zstd -19 >"$out/$1.tar.zst"
}

# node2 stops early, and the other two are killed.
up
sign 2
seal 0
net stop node2 >/dev/null
await $(($(height) + 3))
seal 1
await $(($(height) + 5))
pids=$(net status --output json | jq '.nodes[].pid // empty')
seal 2
until curl -s "127.0.0.1:$((port + 2))/fairchain/fairorder/v1/queue" | jq -e '.batches[0].sealed > 0' >/dev/null; do :; done
kill -KILL $pids
pack lagging

# One validator, which has stopped at the height of a plan.
up --validators 1
sign 0
at=$(($(height) + 20))
cat >plan.json <<JSON
{"title": "Upgrade", "summary": "Upgrade", "deposit": "1000000ufair", "messages": [{
  "@type": "/cosmos.upgrade.v1beta1.MsgSoftwareUpgrade", "authority": "fair10d07y265gmmuvt4z0w9aw880jnsr700jm7gfv3",
  "plan": {"name": "fairorder-v2", "height": "$at"}}]}
JSON
cli tx gov submit-proposal plan.json --from b --gas 400000 --yes >/dev/null
until cli query gov proposal 1 &>/dev/null; do :; done
cli tx gov vote 1 yes --from a --yes >/dev/null
await $((at - 4))
seal 0
until [[ -e home/node0/data/upgrade-info.json ]]; do sleep 0.1; done
pack planned
