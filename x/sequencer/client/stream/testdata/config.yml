version: 1
accounts:
  - {name: alice, coins: [1000000000000ufair]}
  - {name: bob, coins: [1000000000000ufair]}
validators:
  - name: alice
    bonded: 900000000ufair
    config: {consensus: {timeout_commit: 200ms}}
  - name: bob
    bonded: 100000000ufair
    config: {consensus: {timeout_commit: 200ms}, tx_index: {indexer: "null"}}
    app: {pruning: custom, pruning-keep-recent: "5", pruning-interval: "10"}
genesis:
  app_state:
    gov:
      params: {voting_period: 1s, expedited_voting_period: 0.5s}
