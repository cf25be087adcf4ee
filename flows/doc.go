// Package flows holds the operations on flows and their secrets, which the API
// and the dashboard share. It imports dispatcher, models and internal.
package flows
