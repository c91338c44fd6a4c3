package faucet

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	sdk "github.com/cosmos/cosmos-sdk/types"
	"github.com/stretchr/testify/require"

	"github.com/fairorder/fairchain/localnet/internal/config"
)

var (
	settings = config.Faucet{
		Coins:    sdk.NewCoins(sdk.NewInt64Coin("token", 5), sdk.NewInt64Coin("stake", 100)),
		CoinsMax: sdk.NewCoins(sdk.NewInt64Coin("token", 10)),
		Window:   time.Hour,
	}
	address = sdk.AccAddress("twenty bytes of name").String()
)

// bank takes a second for each transfer, so that requests overlap.
type bank struct {
	mu      sync.Mutex
	paid    sdk.Coins
	failure error
}

func (b *bank) send(_ context.Context, _ sdk.AccAddress, coins sdk.Coins) error {
	time.Sleep(time.Second)
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.failure == nil {
		b.paid = b.paid.Add(coins...)
	}
	return b.failure
}

func post(h http.Handler, body string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	h.ServeHTTP(response, httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body)))
	return response
}

func ask(h http.Handler, to, coins string) int {
	return post(h, fmt.Sprintf(`{"address": %q, "coins": [%s]}`, to, coins)).Code
}

func TestTheLimitHoldsUntilTheWindowPasses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var b bank
		h := Handler("mars", settings, b.send)
		var requests sync.WaitGroup
		for range 10 {
			requests.Go(func() { ask(h, address, "") })
		}
		requests.Wait()
		require.Equal(t, "200stake,10token", b.paid.String())
		require.Equal(t, http.StatusTooManyRequests, ask(h, strings.ToUpper(address), `"1token"`))
		require.Equal(t, http.StatusOK, ask(h, address, `"7stake"`))

		time.Sleep(time.Hour)
		require.Equal(t, http.StatusOK, ask(h, address, `"10token"`))
	})
}

func TestATransferThatFailsCostsNoAllowance(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := bank{failure: ErrNotSent}
		h := Handler("mars", settings, b.send)
		require.Equal(t, http.StatusInternalServerError, ask(h, address, `"10token"`))
		b.failure = nil
		require.Equal(t, http.StatusOK, ask(h, address, `"10token"`))
	})
}

func TestBadRequestsSendNothing(t *testing.T) {
	var b bank
	h := Handler("mars", settings, b.send)
	for _, coins := range []string{`"5other"`, `"0token"`, `"-5token"`, `"6token","6token"`, `5`, `"` + strings.Repeat("9", 5000) + `token"`} {
		require.Equal(t, http.StatusBadRequest, ask(h, address, coins), coins)
	}
	response := post(h, `{"address": "<b>"}`)
	require.Equal(t, http.StatusBadRequest, response.Code)
	require.NotContains(t, response.Body.String(), "<b>")
	require.Empty(t, b.paid)
}

func TestInfo(t *testing.T) {
	response := httptest.NewRecorder()
	Handler("mars", settings, nil).ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/info", http.NoBody))
	require.JSONEq(t, `{"is_a_faucet": true, "chain_id": "mars", "coins": ["100stake", "5token"]}`, response.Body.String())
}
