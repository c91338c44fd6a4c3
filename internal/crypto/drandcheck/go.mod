module github.com/fairorder/fairchain/internal/crypto/drandcheck

go 1.26.8

require github.com/drand/drand/v2 v2.1.8

require (
	github.com/drand/kyber v1.3.3 // indirect
	github.com/drand/kyber-bls12381 v0.3.5 // indirect
	github.com/kilic/bls12-381 v0.1.0 // indirect
	go.dedis.ch/fixbuf v1.0.3 // indirect
	golang.org/x/crypto v0.57.0 // indirect
	golang.org/x/net v0.59.0 // indirect
	golang.org/x/sys v0.48.0 // indirect
	golang.org/x/text v0.42.0 // indirect
	google.golang.org/genproto/googleapis/rpc v0.0.0-20261005182115-fad411399dd8 // indirect
	google.golang.org/grpc v1.83.2 // indirect
	google.golang.org/protobuf v1.36.12 // indirect
)
