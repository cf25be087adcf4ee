package api

import (
	"testing"

	"hookline/e2e/browser"
	"hookline/e2e/rig"
)

func TestTheReferenceCanBeReadInABrowser(t *testing.T) {
	t.Parallel()
	b := browser.Start(t, rig.Start(t, rig.SQLite(t)).URL.String())
	b.Open("/docs/api#createFlow")
	b.Until(`document.getElementById("createFlow").closest("details").open`)
	b.Click(`#createFlow a[href="#object-FlowWithSecret"]`)
	b.Until(`document.getElementById("object-FlowWithSecret").closest("details").open`)
	if findings := b.Findings(browser.LoadAxe(t)); len(findings) > 0 {
		t.Error(findings)
	}
	browser.Eval[bool](b, `[...document.querySelectorAll("details")].every((fold) => (fold.open = true))`)
	if b.Resize(375); b.Overflow() > 0 {
		t.Errorf("the page is %d px too wide for a phone", b.Overflow())
	}
}
