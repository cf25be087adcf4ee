package browser

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"hookline/internal/pgtest"
)

// The widths that every page must suit.
const (
	Desktop = 1280
	Phone   = 375
)

// The colour schemes.
const (
	Light = "light"
	Dark  = "dark"
)

// Resize sets the window's width.
func (b *Tab) Resize(width int) {
	b.t.Helper()
	Run(b, "resizing", chromedp.EmulateViewport(int64(width), 800))
}

// Scheme sets the colour scheme that the user prefers.
func (b *Tab) Scheme(scheme string) {
	b.t.Helper()
	Run(b, "setting the colour scheme", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
		})
		return err
	}))
}

// Screenshot writes the whole page to a PNG file, and leaves the tab at that width and scheme.
func (b *Tab) Screenshot(file string, width int, scheme string) {
	b.t.Helper()
	b.Resize(width)
	b.Scheme(scheme)
	// In a window as tall as the page, the side bar ends where the page does.
	Run(b, "resizing", chromedp.EmulateViewport(int64(width), Eval[int64](b, "document.documentElement.scrollHeight")))
	defer b.Resize(width)
	if err := os.WriteFile(file, Run(b, "taking a screenshot", chromedp.FullScreenshot(100)), 0o644); err != nil {
		b.t.Fatalf("%v", err)
	}
}

// Overflow returns by how many pixels the page, or a table in it, scrolls sideways.
func (b *Tab) Overflow() int {
	b.t.Helper()
	return Eval[int](b, `Math.max(...[document.documentElement, ...document.querySelectorAll(".table")].map((e) => e.scrollWidth - e.clientWidth))`)
}

// Axe is the source of axe-core.
type Axe string

// LoadAxe reads the file that HOOKLINE_TEST_AXE names, or skips the test.
func LoadAxe(t testing.TB) Axe {
	t.Helper()
	source, err := os.ReadFile(os.Getenv("HOOKLINE_TEST_AXE"))
	if err != nil {
		pgtest.Missing(t, "axe-core (HOOKLINE_TEST_AXE)")
	}
	return Axe(source)
}

// Findings returns the current page's serious and critical faults of accessibility,
// by the named rules or else by all.
func (b *Tab) Findings(axe Axe, rules ...string) []string {
	b.t.Helper()
	if !Eval[bool](b, `"axe" in window`) {
		Eval[bool](b, string(axe)+";true")
	}
	return Eval[[]string](b, `(async () => {
		const rules = "`+strings.Join(rules, " ")+`".split(" ").filter(Boolean);
		const { violations } = await axe.run({ resultTypes: ["violations"], preload: false, ...(rules.length && { runOnly: rules }) });
		return violations
			.filter((v) => v.impact === "serious" || v.impact === "critical")
			.map((v) => v.id + ": " + v.nodes[0].html + " " + v.nodes[0].failureSummary);
	})()`)
}
