package dispatcher

import (
	"bytes"
	"log/slog"
	"strings"
	"testing"
	"time"

	"hookline/models"
)

func TestAFlowIsHeldBackOnlyWhileItWaitsSteadily(t *testing.T) {
	// Each character is one look: x where the flow waits, or counts as held back.
	for waits, want := range map[string]string{
		"x.x.x.":   "......",
		"xxx...":   ".xxx..",
		"xx.x.x..": ".xxxxxx.",
		"xx..x.xx": ".xx....x",
	} {
		seen, got := sightings{}, ""
		for _, look := range waits {
			waiting := heldFlows{}
			if look == 'x' {
				waiting["flow"] = models.HeldFlow{}
			}
			got += []string{".", "x"}[len(seen.look(waiting))]
		}
		if got != want {
			t.Errorf("waiting at %s is held back at %s, want %s", waits, got, want)
		}
	}
}

func TestAShortageIsLoggedOnceAMinuteAndWhenItEnds(t *testing.T) {
	// Each character is 20 seconds: x for a shortage, W for a warning and I for its end.
	for short, want := range map[string]string{
		"xxxxxxx..": "W..W..WI.",
		"x.x.x.x.x": "WI..WI..W",
		"x.xx.":     "WI.WI",
	} {
		log, now, got := shortageLog{}, time.Now(), ""
		for _, look := range short {
			var out bytes.Buffer
			log.note(slog.New(slog.NewTextHandler(&out, nil)), models.Shortage{Cause: models.HeldByNode, Flows: strings.Count(string(look), "x")}, now)
			_, level, _ := strings.Cut(out.String(), "level=")
			got, now = got+(level + ".")[:1], now.Add(20*time.Second)
		}
		if got != want {
			t.Errorf("a shortage at %s is logged as %s, want %s", short, got, want)
		}
	}
}
