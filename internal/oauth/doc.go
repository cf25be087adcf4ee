// Package oauth fetches and caches OAuth2 client-credentials tokens. Of Hookline
// it imports clock and egress.
package oauth
