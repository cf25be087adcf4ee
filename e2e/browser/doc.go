// Package browser drives Chromium over the dashboard's pages, for tests and for
// the screenshots. A test that uses it fails at any error in the browser's console.
package browser
