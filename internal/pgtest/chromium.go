package pgtest

import (
	"os"
	"os/exec"
)

// Chromium returns the browser that tests drive, or "" when there is none.
// HOOKLINE_TEST_CHROMIUM names one that is installed elsewhere.
func Chromium() string {
	for _, name := range []string{
		os.Getenv("HOOKLINE_TEST_CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "google-chrome-stable",
		"/Applications/Chromium.app/Contents/MacOS/Chromium",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}
