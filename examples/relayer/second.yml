# A localnet to stand beside the default one, under another chain id.
accounts:
  - {name: alice, coins: [1000000000000ufair]}
  - {name: heidi, coins: [1000000000000ufair]} # the relayer
validators:
  - {name: alice, bonded: 100000000ufair}
genesis:
  chain_id: second-1
