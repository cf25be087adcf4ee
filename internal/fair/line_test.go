package fair

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

type work struct {
	account      string
	number, rows int
}

func TestSmallWorkIsInTheNextRoundOrTheOneAfter(t *testing.T) {
	for name, c := range map[string]struct{ accounts, rows int }{
		"a flood of small items":    {accounts: 1, rows: 2},
		"many accounts' full share": {accounts: 80, rows: PartRows},
		"items that fill a round":   {accounts: 5, rows: RoundRows - 2},
		"items larger than a round": {accounts: 5, rows: 10 * RoundRows},
	} {
		t.Run(name, func(t *testing.T) {
			var line Line[string]
			for i := range 2000 {
				line.Add(strconv.Itoa(i%c.accounts), c.rows, "")
			}
			for range 3 {
				line.Add("healthy", 2, "healthy")
				if slices.Contains(line.Take(PartRows, math.MaxInt), "healthy") {
					continue
				}
				if !slices.Contains(line.Take(PartRows, math.MaxInt), "healthy") {
					t.Fatal("it was left out of two rounds")
				}
			}
		})
	}
}

func TestRoundsKeepTheirBoundsAndEachAccountsOrder(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 5))
		var line Line[work]
		added, served := map[string]int{}, map[string]int{}
		for round := 0; round < 30 || line.Len() > 0; round++ {
			for n := random.IntN(20); round < 30 && n > 0; n-- {
				w := work{account: strconv.Itoa(random.IntN(8)), rows: 1 + random.IntN([]int{3, 40, 2 * RoundRows}[random.IntN(3)])}
				w.number = added[w.account]
				added[w.account]++
				line.Add(w.account, w.rows, w)
			}
			waiting, most := line.Len(), 1+random.IntN(30)
			taken := line.Take(PartRows, most)
			all, rows, items := 0, map[string]int{}, map[string]int{}
			for _, w := range taken {
				all, rows[w.account], items[w.account] = all+w.rows, rows[w.account]+w.rows, items[w.account]+1
				if w.number != served[w.account] || items[w.account] > 1 && rows[w.account] > PartRows {
					t.Fatalf("seed %d: %+v is out of order or past its share", seed, w)
				}
				served[w.account]++
			}
			if len(taken) > most || len(taken) > 1 && all > RoundRows || len(taken) == 0 && waiting > 0 || line.Len() != waiting-len(taken) {
				t.Fatalf("seed %d: a round took %d of %d items, with %d rows", seed, len(taken), waiting, all)
			}
		}
	}
}

func TestLargeWorkIsNotStarvedBySmall(t *testing.T) {
	var line Line[string]
	line.Add("large", 10*RoundRows, "large")
	line.Add("middle", RoundRows, "middle")
	var taken []string
	for range 4 {
		for i := range 1000 {
			line.Add(strconv.Itoa(i), 1, "")
		}
		taken = append(taken, line.Take(PartRows, math.MaxInt)...)
	}
	if !slices.Contains(taken, "large") || !slices.Contains(taken, "middle") {
		t.Error("work that waited longest was passed over")
	}
}
