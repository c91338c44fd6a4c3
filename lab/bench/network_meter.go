package bench

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"
)

// reading is what all nodes together have received so far.
type reading struct {
	height int64
	at     time.Time
	// byChannel has the bytes of messages, without the packets and frames around them.
	byChannel map[byte]float64
	// socketBytes has those too. It is zero where the system does not tell.
	socketBytes float64
}

// readAfter waits for some blocks, and reads in the pause that follows a commit.
func (n localnet) readAfter(blocks int64, metrics []string) reading {
	node := n.client.Nodes[0]
	height, err := node.Executed(n.r.ctx)
	n.r.must(err)
	n.r.must(node.AwaitExecuted(n.r.ctx, height+blocks, blockPatience))
	got := reading{height: height + blocks, at: time.Now(), byChannel: map[byte]float64{}, socketBytes: bytesReadBy(n.status.PID)}

	pages := make([]string, len(metrics))
	var group errgroup.Group
	for i, address := range metrics {
		group.Go(func() (err error) {
			pages[i], err = scrape(n.r.ctx, address)
			return err
		})
	}
	n.r.must(group.Wait())
	for i, page := range pages {
		if err := addReceived(got.byChannel, page); err != nil {
			n.r.must(fmt.Errorf("the metrics of %s: %w", n.status.Nodes[i].Name, err))
		}
	}
	return got
}

func scrape(ctx context.Context, address string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, blockPatience)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+"/metrics", nil)
	if err != nil {
		return "", err
	}
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		return "", err
	}
	defer res.Body.Close()
	page, err := io.ReadAll(res.Body)
	return string(page), err
}

const receivedMetric = "cometbft_p2p_peer_receive_bytes_total"

var receivedLine = regexp.MustCompile(`(?m)^` + receivedMetric + `\{.*\bchID="(\w+)".*\} (\S+)$`)

// addReceived adds up one node's counters, over its peers.
func addReceived(byChannel map[byte]float64, page string) error {
	lines := receivedLine.FindAllStringSubmatch(page, -1)
	if len(lines) == 0 {
		return fmt.Errorf("there is no %s", receivedMetric)
	}
	for _, line := range lines {
		channel, err := strconv.ParseUint(line[1], 0, 8)
		if err != nil {
			return err
		}
		bytes, err := strconv.ParseFloat(line[2], 64)
		if err != nil {
			return err
		}
		byChannel[byte(channel)] += bytes
	}
	return nil
}

// bytesReadBy works on Linux. A localnet's supervisor carries every link, and reads little else.
func bytesReadBy(pid int) (bytes float64) {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/io", pid))
	_, _ = fmt.Sscanf(string(text), "rchar: %f", &bytes)
	return bytes
}
