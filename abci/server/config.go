package server

// ConfigTemplate is the module's section of app.toml. Append it to the template
// from which the application writes that file. Each setting may be left out.
const ConfigTemplate = `
[fairorder]

# The largest request, in bytes, that this validator's remote signer reads, or 0
# for no limit. Older signers read 10240. Vote extensions are cut to fit.
signer-max-bytes = 0

# Start the node with the SDK's own handler. Clients can then tell it from a
# stock node: under the app mempool, the check_tx RPC sends the transaction.
sdk-start = false
`

const sdkStartOption = "fairorder.sdk-start"
