package launch

import (
	"errors"
	"math/rand/v2"
	"net"
	"strconv"
)

// A network of twenty nodes takes 200 ports. These blocks lie below CometBFT's
// usual ports, and below those that systems give to outgoing connections.
const (
	blockPorts = 200
	firstPort  = 10_000
	blocks     = 80
)

// FreeBasePort finds a --base-port at which a whole network's ports are free.
func FreeBasePort() (int, error) {
	for _, block := range rand.Perm(blocks) {
		if base := firstPort + block*blockPorts; allFree(base) {
			return base, nil
		}
	}
	return 0, errors.New("found no run of free ports on loopback")
}

func allFree(base int) bool {
	for port := base; port < base+blockPorts; port++ {
		listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(port))
		if err != nil {
			return false
		}
		_ = listener.Close()
	}
	return true
}
