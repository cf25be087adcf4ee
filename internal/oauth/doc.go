// Package oauth fetches and caches OAuth2 client-credentials tokens. Of Hookline
// it imports only other leaves.
package oauth
