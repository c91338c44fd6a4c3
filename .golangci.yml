version: "2"

run:
  timeout: 15m
  allow-serial-runners: true

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofumpt]

linters:
  default: standard
  enable: [depguard, errorlint, forbidigo, gocritic, misspell, revive]

  exclusions:
    generated: strict
    # Only the errors of Close, Print and their like may go unchecked.
    presets: [std-error-handling]
    paths: [node_modules]
    rules:
      - { linters: [forbidigo], path-except: "^(internal/consensus|vote_extensions|x/[a-z]+/keeper|x/fairorder/ordering|x/swap/internal)/" }

  settings:
    # One rule for each kind of code: see docs/architecture.md. A rule lists what
    # its kind may take from this project. Tests may take more, to run the real app.
    depguard:
      rules:
        cryptography:
          files: ["**/internal/crypto/**", "**/x/fairorder/threshold/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/internal/crypto
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: cryptography stands alone }
            - { pkg: github.com/cosmos, desc: cryptography does not use the SDK }
            - { pkg: cosmossdk.io, desc: cryptography does not use the SDK }
            - { pkg: github.com/cometbft, desc: cryptography does not use CometBFT }
        consensus:
          files:
            - "**/internal/consensus/**"
            - "**/vote_extensions/**"
            - "**/x/*/keeper/**"
            - "**/x/fairorder/ordering/**"
            - "**/x/swap/internal/**"
            - "!$test"
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/internal/consensus
            - github.com/fairorder/fairchain/internal/crypto
            - github.com/fairorder/fairchain/internal/private
            - github.com/fairorder/fairchain/vote_extensions
            - github.com/fairorder/fairchain/x/fairorder/ordering
            - github.com/fairorder/fairchain/x/fairorder/threshold
            - github.com/fairorder/fairchain/x/fairorder/types
            - github.com/fairorder/fairchain/x/sequencer/types
            - github.com/fairorder/fairchain/x/swap
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: every node must compute this alike }
            - { pkg: os, desc: consensus code has no disk }
            - { pkg: io/fs, desc: consensus code has no disk }
            - { pkg: net, desc: consensus code has no network }
            - { pkg: math/rand, desc: consensus code is deterministic }
            - { pkg: crypto/rand, desc: consensus code is deterministic }
        ordering-rules:
          files: ["**/x/fairorder/ordering/**", "!$test"]
          list-mode: strict
          allow: [$gostd]
        node:
          files: ["**/internal/node/**", "${config-path}/abci/*.go", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/internal/node
            - github.com/fairorder/fairchain/internal/sdkline
            - github.com/fairorder/fairchain/internal/consensus
            - github.com/fairorder/fairchain/internal/crypto
            - github.com/fairorder/fairchain/internal/private
            - github.com/fairorder/fairchain/vote_extensions
            - github.com/fairorder/fairchain/x/fairorder
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: a node's parts import nothing above them }
        client:
          files: ["**/internal/client/**", "**/abci/verify/**", "**/x/*/client/**", "**/x/fairorder/seal/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/internal/client
            - github.com/fairorder/fairchain/internal/consensus
            - github.com/fairorder/fairchain/internal/crypto
            - github.com/fairorder/fairchain/internal/input
            - github.com/fairorder/fairchain/vote_extensions
            - github.com/fairorder/fairchain/x/
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: a client reaches a node only by RPC }
        test-rigs:
          files: ["$all", "!**/internal/testrig/**", "!**/lab/bench/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/fairorder/fairchain/internal/testrig, desc: only tests and benchmarks import a rig }
        app:
          files: ["${config-path}/app/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/x/
            - github.com/fairorder/fairchain/abci
            - github.com/fairorder/fairchain/internal/private
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: the app uses only what any other chain can }
        ibc:
          files: ["$all", "!${config-path}/app/**", "!**/cmd/**", "!**/upstream/**"]
          list-mode: lax
          deny:
            - { pkg: github.com/cosmos/ibc-go, desc: a chain that imports the module may have another ibc-go or none }
        tools-on-top:
          files: ["$all", "!**/cmd/**", "!**/lab/**", "!**/localnet/**", "!**/exampled/**", "!**/upstream/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/fairorder/fairchain/lab, desc: only the binary imports the lab }
            - { pkg: github.com/fairorder/fairchain/localnet, desc: only the binary imports the localnet }
    # Consensus code may name a time, but not read the clock.
    forbidigo:
      forbid:
        - { pattern: '^time\.(Now|Since|Until|After|AfterFunc|Sleep|Tick|NewTimer|NewTicker)$', msg: consensus code has no clock }
