version: 1
accounts:
  - {name: alice, coins: [1000000000000ufair]}
  - {name: bob, coins: [1000000000000ufair]}
validators:
  - name: alice
    bonded: 100000000ufair
    app: {minimum-gas-prices: 0.0025ufair}
    config: {consensus: {timeout_commit: 400ms}}
