package server

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/hashicorp/go-metrics"
	"go.opentelemetry.io/contrib/bridges/otelslog"

	"cosmossdk.io/log/v2"
	"cosmossdk.io/log/v2/slog"

	sdkserver "github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/server/api"
	serverconfig "github.com/cosmos/cosmos-sdk/server/config"
	"github.com/cosmos/cosmos-sdk/telemetry"
	"github.com/cosmos/cosmos-sdk/version"
)

// startOpenTelemetry applies config/otel.yaml, which may ask for the log too.
func startOpenTelemetry(svr *sdkserver.Context, home string) (stop func(), err error) { // SDK 0.54+
	file := filepath.Join(home, "config", telemetry.OtelFileName)
	if err := telemetry.InitializeOpenTelemetry(file); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if telemetry.IsOtelLoggerEnabled() {
		svr.Logger = log.NewMultiLogger(svr.Logger, slog.NewCustomLogger(otelslog.NewLogger("")))
	}
	return func() {
		ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
		defer cancel()
		if err := telemetry.Shutdown(ctx); err != nil {
			svr.Logger.Error("could not send the last telemetry", "cause", err)
		}
	}, nil
}

// startMetrics applies [telemetry] in app.toml, and returns what adds its route to the REST server.
//
//nolint:staticcheck // Deprecated, but the SDK's start still serves it.
func startMetrics(config serverconfig.Config) (serve func(*api.Server), err error) {
	gathered, err := telemetry.New(config.Telemetry)
	if err != nil {
		return nil, fmt.Errorf("[telemetry] in app.toml: %w", err)
	}
	info := version.NewInfo()
	telemetry.SetGaugeWithLabels([]string{"server", "info"}, 1,
		[]metrics.Label{{Name: "go", Value: info.GoVersion}, {Name: "version", Value: info.CosmosSdkVersion}})
	return func(rest *api.Server) {
		if config.Telemetry.Enabled {
			rest.SetTelemetry(gathered)
		}
	}, nil
}
