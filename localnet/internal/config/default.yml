version: 1
accounts:
  - {name: alice, coins: [1000000000000ufair]}
  - {name: bob, coins: [1000000000000ufair]}
  - {name: carol, coins: [1000000000000ufair]}
  - {name: dave, coins: [1000000000000ufair]}
  - {name: erin, coins: [1000000000000ufair]}
  - {name: frank, coins: [1000000000000ufair]}
  - {name: grace, coins: [1000000000000ufair]}
  - {name: heidi, coins: [1000000000000ufair, 1000000000000utoken]}
  - {name: faucet, coins: [1000000000000ufair]}
validators:
  - {name: alice, bonded: 100000000ufair}
  - {name: bob, bonded: 100000000ufair}
  - {name: carol, bonded: 100000000ufair}
  - {name: dave, bonded: 100000000ufair}
faucet:
  name: faucet
  coins: [10000000ufair]
  coins_max: [1000000000ufair]
  rate_limit_window: 1h
