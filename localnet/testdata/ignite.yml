version: 1
validation: sovereign
build:
  binary: marsd
accounts:
  - name: alice
    coins: ["20000token", "200000000stake"]
  - name: zoë
    coins:
      - 10000token
      - 100000000stake
    mnemonic: abandon abandon abandon abandon abandon abandon abandon abandon abandon abandon abandon about
  - name: treasury
    address: fair1qyqszqgpqyqszqgpqyqszqgpqyqszqgpn06jh7
    coins: [5token]
client:
  openapi:
    path: docs/static/openapi.yml
faucet:
  name: zoë
  coins: ["5token", "100000stake"]
  coins_max: ["10token"]
  rate_limit_window: 1h
validators:
  - name: alice
    bonded: 100000000stake
    app:
      minimum-gas-prices: 0.025stake
      pruning: nothing
    config:
      consensus:
        timeout_commit: 0.5s
    client:
      output: json
  - name: zoë
    bonded: 10000000stake
genesis:
  chain_id: mars-1
  genesis_time: 2024-01-31T15:04:05Z
  app_state:
    staking:
      params:
        max_validators: 50
    distribution:
      params:
        community_tax: 0.05
    fairorder:
      params:
        arrival_rule: ranked-pairs
