package views

import (
	"testing"
	"time"

	"hookline/models"
)

func TestDaysOfAChartAreTheViewersOverAClockChange(t *testing.T) {
	dublin, err := time.LoadLocation("Europe/Dublin")
	if err != nil {
		t.Fatal(err)
	}
	at := func(day, hour int) models.Time { return models.At(time.Date(2026, 10, day, hour, 0, 0, 0, dublin)) }
	a := NewActivity(3, at(26, 12), dublin)
	// The 25th has 25 hours.
	a.Add([]models.Stats{{Hour: at(24, 23), Attempts: 1}, {Hour: at(25, 0), Attempts: 2}, {Hour: at(25, 23), Attempts: 4}, {Hour: at(26, 0), Attempts: 8}})
	for i, want := range []int{1, 6, 8} {
		if got := a.steps[i].Attempts; got != want {
			t.Errorf("%s has %d attempts, want %d", a.label(i), got, want)
		}
	}
}

func TestFailuresShowInABarWithoutCoveringIt(t *testing.T) {
	for _, attempts := range []float64{3, 50, 1000} {
		if height, failed := barHeights(attempts, 1, 1000); failed <= 0 || failed > height/2 {
			t.Errorf("1 failure in %v attempts is %v of a bar of %v", attempts, failed, height)
		}
	}
}
