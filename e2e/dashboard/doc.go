// Package dashboard tests the pages as their users meet them, on both databases:
// over plain HTTP, and in Chromium.
package dashboard
