package rig

import "time"

// FarFromNow is a closing time that no test on the real clock runs into, in UTC
// or a few hours from it.
func FarFromNow() string { return time.Now().UTC().Add(12 * time.Hour).Format("15:04") }

// OpenDay returns the business day that a store closes next. For part of each
// day that is not today's date in UTC.
func (c *Client) OpenDay(storeCode string) string {
	c.T.Helper()
	return c.Get("/stores/" + storeCode).Text("nextBusinessDayDate")
}
