package dashboard

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

const own = "127.0.0.1:26664"

// page serves a dashboard whose only node has gone.
func page(t *testing.T, race Race) func(method, path, host string, headers ...string) *httptest.ResponseRecorder {
	gone := httptest.NewServer(http.NotFoundHandler())
	gone.Close()
	handler, err := New(Config{Nodes: []string{gone.URL}, Race: race})
	if err != nil {
		t.Fatal(err)
	}
	return func(method, path, host string, headers ...string) *httptest.ResponseRecorder {
		r, w := httptest.NewRequest(method, path, strings.NewReader("{}")), httptest.NewRecorder()
		r.Host = host
		r.Header.Set("Content-Type", "application/json")
		for i := 0; i < len(headers); i += 2 {
			r.Header.Set(headers[i], headers[i+1])
		}
		handler.ServeHTTP(w, r)
		return w
	}
}

func TestOnlyItsOwnPageStartsARace(t *testing.T) {
	races := 0
	ask := page(t, func(context.Context, bool) (any, error) { races++; return races, nil })
	for name, test := range map[string]struct {
		method, host string
		headers      []string
		runs         bool
	}{
		"own page":         {"POST", own, []string{"Origin", "http://" + own, "Sec-Fetch-Site", "same-origin"}, true},
		"forwarded port":   {"POST", "localhost:8000", []string{"Origin", "http://localhost:8000"}, true},
		"a script":         {"POST", "[::1]:26664", nil, true},
		"another site":     {"POST", own, []string{"Origin", "https://site.example"}, false},
		"another port":     {"POST", own, []string{"Origin", "http://127.0.0.1:1317"}, false},
		"no origin named":  {"POST", own, []string{"Sec-Fetch-Site", "same-site"}, false},
		"sandboxed frame":  {"POST", own, []string{"Origin", "null"}, false},
		"an old form":      {"POST", own, []string{"Content-Type", "text/plain"}, false},
		"a link":           {"GET", own, nil, false},
		"rebound name":     {"POST", "site.example:26664", []string{"Origin", "http://site.example:26664", "Sec-Fetch-Site", "same-origin"}, false},
		"a name like ours": {"POST", "127.0.0.1.site.example", nil, false},
	} {
		before := races
		if w := ask(test.method, "/api/race", test.host, test.headers...); (races > before) != test.runs || (w.Code == http.StatusOK) != test.runs {
			t.Errorf("%s: status %d, races run: %d", name, w.Code, races-before)
		}
	}
}

func TestAnotherSiteCanLinkToThePageAndReadNothing(t *testing.T) {
	ask := page(t, nil)
	if w := ask("GET", "/", own, "Sec-Fetch-Site", "cross-site"); w.Code != http.StatusOK || !strings.Contains(w.Header().Get("Content-Security-Policy"), "frame-ancestors 'none'") {
		t.Errorf("the page: status %d, headers %v", w.Code, w.Header())
	}
	for _, w := range []*httptest.ResponseRecorder{ask("GET", "/api/chain", own, "Sec-Fetch-Site", "cross-site"), ask("GET", "/", "site.example")} {
		if w.Code != http.StatusForbidden {
			t.Errorf("status %d: %s", w.Code, w.Body)
		}
	}
}

func TestOneRaceRunsAtATime(t *testing.T) {
	var ask func(method, path, host string, headers ...string) *httptest.ResponseRecorder
	ask = page(t, func(context.Context, bool) (any, error) { return ask("POST", "/api/race", own).Code, nil })
	if got := strings.TrimSpace(ask("POST", "/api/race", own).Body.String()); got != "409" {
		t.Errorf("a race started during another got %s", got)
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	ask := page(t, nil)
	for _, test := range [][3]string{
		{"GET", "/api/chain", "no answer from"},
		{"GET", "/api/block/7?limit=-1", "whole numbers"},
		{"POST", "/api/race", "only on a localnet"},
	} {
		if w := ask(test[0], test[1], own); w.Code == http.StatusOK || !strings.Contains(w.Body.String(), test[2]) {
			t.Errorf("%s: status %d: %s", test[1], w.Code, w.Body)
		}
	}
}
