package dashboard

import (
	"net"
	"net/http"
	"net/url"
	"strings"
)

// policy lets the page load only its own files, and makes the browser refuse any
// text that is handed to it as markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

func guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cache-Control", "no-store")
		switch reads := r.Method == http.MethodGet || r.Method == http.MethodHead; {
		// A site that points its own name at 127.0.0.1 is same-origin to the
		// browser. Only the name gives it away.
		case !isLoopback(r.Host):
			http.Error(w, "open the dashboard as 127.0.0.1 or localhost", http.StatusForbidden)
		case (!reads || strings.HasPrefix(r.URL.Path, "/api/")) && fromAnotherSite(r):
			http.Error(w, "only the dashboard's own page may ask this", http.StatusForbidden)
		// No form can send this type, in a browser too old to name its origin.
		case !reads && r.Header.Get("Content-Type") != "application/json":
			http.Error(w, "send application/json", http.StatusUnsupportedMediaType)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isLoopback takes any port, so that a forwarded one works.
func isLoopback(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return strings.EqualFold(name, "localhost") || net.ParseIP(name).IsLoopback()
}

// fromAnotherSite counts another port of this machine as another site.
func fromAnotherSite(r *http.Request) bool {
	site, origin := r.Header.Get("Sec-Fetch-Site"), r.Header.Get("Origin")
	return site != "" && site != "same-origin" && site != "none" || origin != "" && origin != "http://"+r.Host
}
