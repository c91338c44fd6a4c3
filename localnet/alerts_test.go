package localnet_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// promtool tests monitoring/alerts.yml on made-up series. This shows that a real
// node gives such series in the situations that the alerts name.
func TestFaultsMoveTheMetricsThatAlertsRead(t *testing.T) {
	t.Parallel()
	n := homeOfRelease1(t, "lagging") // which has a key, and stakes of 4, 4 and 1
	watched, address := filepath.Join(n.Network.Home, "node0", "config"), fmt.Sprintf("127.0.0.1:%d", freeBasePort(t)+199)
	settings, err := os.ReadFile(filepath.Join(watched, "config.toml"))
	require.NoError(t, err)
	settings = regexp.MustCompile(`prometheus = false\nprometheus_listen_addr = .*`).
		ReplaceAll(settings, fmt.Appendf(nil, "prometheus = true\nprometheus_listen_addr = %q", address))
	require.NoError(t, os.WriteFile(filepath.Join(watched, "config.toml"), settings, 0o600))
	require.NoError(t, os.Remove(filepath.Join(watched, "fairorder", "key-1.json")))
	n.resume(t, "--byzantine", "node0=skew,node1=withhold")

	metric := func(name string) float64 {
		found := regexp.MustCompile(`(?m)^fairorder_` + name + ` (\S+)`).FindStringSubmatch(get(t, "http://"+address+"/metrics"))
		require.NotNil(t, found, name)
		value, err := strconv.ParseFloat(found[1], 64)
		require.NoError(t, err)
		return value
	}
	exceeds := func(name string, least float64) {
		until(t, func() error {
			if value := metric(name); value <= least {
				return fmt.Errorf("%s is %v, and not above %v", name, value, least)
			}
			return nil
		})
	}
	require.InDelta(t, time.Now().Unix(), metric("clock_seconds"), patience.Seconds())
	exceeds("clock_offset_seconds", 3000)
	exceeds("votes_without_key_share_total", 0)
	awaitHeight(t, n.Nodes[0].RPC, n.height(t)+2)
	exceeds("horizon_lag_seconds", metric("horizon_lag_seconds")+2)
}
