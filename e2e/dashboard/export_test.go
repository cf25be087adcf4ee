package dashboard

import (
	"strings"
	"sync"
	"testing"

	"hookline/e2e/rig"
	"hookline/internal/fair"
	"hookline/models"
)

func TestAnAccountsExportsWaitForEachOther(t *testing.T) {
	rig.Each(t, func(t *testing.T, n *rig.Node) {
		const events = models.MaxLimit + 1
		hog, shop, cpu := n.Account("Hog"), n.Account("Shop"), n.Dispatcher.CPU
		hog.PublishMany(events, func(int) string { return `{}` })
		shop.PublishMany(1, func(int) string { return `{}` })
		hogs, shops := n.SignIn(models.RoleMerchant, hog.AccountID), n.SignIn(models.RoleMerchant, shop.AccountID)
		export := func(v *rig.Visitor, want int) {
			if got := strings.Count(v.Get("/events.csv").Body, models.OrderCompleted); got != want {
				t.Errorf("the file has %d events, want %d", got, want)
			}
		}
		var turns []*fair.Turn
		for range fair.CPU.Seats {
			turn, err := cpu.Take(t.Context(), fair.Ask{Account: hog.AccountID})
			rig.Must(t, err)
			turns = append(turns, turn)
		}
		var all sync.WaitGroup
		share := fair.Exports.Tiers[0].Account
		for range 2 * share {
			all.Go(func() { export(hogs, events) })
		}
		n.Until("the exports to begin", func() bool { return cpu.Waiting() >= share })
		export(shops, 1)
		if begun := cpu.Waiting(); begun != share {
			t.Errorf("%d exports have begun, want %d", begun, share)
		}
		for _, turn := range turns {
			turn.Done()
		}
		all.Wait()
	})
}
