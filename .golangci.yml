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
  enable: [depguard, errorlint, gocritic, misspell, revive]

  exclusions:
    generated: strict
    # Only the errors of Close, Print and their like may go unchecked.
    presets: [std-error-handling]
    paths: [node_modules]

  settings:
    # Imports run one way. Each rule lists what a layer may take from this
    # project; its tests may take more, to run against the real app.
    #
    #   cmd -> localnet, lab -> app -> abci -> vote_extensions -> keeper, types -> ordering, threshold
    depguard:
      rules:
        ordering:
          files: ["**/x/fairorder/ordering/**", "!$test"]
          list-mode: strict
          allow: [$gostd, github.com/fairorder/fairchain/x/fairorder/ordering]
        ordering-is-pure:
          files: ["**/x/fairorder/ordering/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: time$, desc: the rules have no clock }
            - { pkg: os, desc: the rules do no I/O }
            - { pkg: net, desc: the rules do no I/O }
            - { pkg: math/rand, desc: the rules are deterministic }
        threshold:
          files: ["**/x/fairorder/threshold/**", "**/internal/threshold/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/x/fairorder/threshold
            - github.com/fairorder/fairchain/internal/threshold
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: threshold stands alone }
            - { pkg: github.com/cosmos, desc: threshold does not use the SDK }
            - { pkg: cosmossdk.io, desc: threshold does not use the SDK }
            - { pkg: github.com/cometbft, desc: threshold does not use CometBFT }
        module:
          files: ["**/x/fairorder/**", "**/internal/state/**", "**/internal/pieces/**", "**/internal/txinfo/**", "**/internal/keys/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/x/fairorder
            - github.com/fairorder/fairchain/internal/state
            - github.com/fairorder/fairchain/internal/txinfo
            - github.com/fairorder/fairchain/internal/keys
            - github.com/fairorder/fairchain/internal/threshold
            - github.com/fairorder/fairchain/internal/pieces
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: the module imports no layer above it }
        vote-extensions:
          files: ["**/vote_extensions/**", "**/internal/arrivals/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/x/fairorder
            - github.com/fairorder/fairchain/internal/state
            - github.com/fairorder/fairchain/internal/txinfo
            - github.com/fairorder/fairchain/internal/keys
            - github.com/fairorder/fairchain/internal/threshold
            - github.com/fairorder/fairchain/vote_extensions
            - github.com/fairorder/fairchain/internal/arrivals
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: vote_extensions imports no layer above it }
        abci:
          files: ["**/abci/**", "**/internal/block/**", "**/internal/explain/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/x/fairorder
            - github.com/fairorder/fairchain/internal/state
            - github.com/fairorder/fairchain/internal/txinfo
            - github.com/fairorder/fairchain/internal/keys
            - github.com/fairorder/fairchain/internal/threshold
            - github.com/fairorder/fairchain/vote_extensions
            - github.com/fairorder/fairchain/internal/arrivals
            - github.com/fairorder/fairchain/abci
            - github.com/fairorder/fairchain/internal/block
            - github.com/fairorder/fairchain/internal/explain
            - github.com/fairorder/fairchain/internal/audit
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: abci imports no layer above it }
        app:
          files: ["${config-path}/app/**", "!$test"]
          list-mode: lax
          allow:
            - github.com/fairorder/fairchain/x/fairorder
            - github.com/fairorder/fairchain/abci
          deny:
            - { pkg: github.com/fairorder/fairchain, desc: the app uses only what any other chain can }
        tools-on-top:
          files: ["$all", "!**/cmd/**", "!**/lab/**", "!**/localnet/**", "!$test"]
          list-mode: lax
          deny:
            - { pkg: github.com/fairorder/fairchain/lab, desc: only the binary imports the lab }
            - { pkg: github.com/fairorder/fairchain/localnet, desc: only the binary imports the localnet }
