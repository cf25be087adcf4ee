package fair

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestWhatMakesRoomInACache(t *testing.T) {
	// A key's first letter is its account. A capital is read, not put.
	for name, test := range map[string]struct{ uses, evicted []string }{
		"the account that holds most": {[]string{"b1", "a1", "a2", "a3", "c1"}, []string{"a1", "a2"}},
		"what it used least lately":   {[]string{"a1", "a2", "a3", "A1", "a4"}, []string{"a2"}},
		"a key that is put again":     {[]string{"a1", "a2", "a3", "a1"}, nil},
	} {
		var evicted []string
		c := Cache[string, string]{Size: 3, Evicted: func(key string) { evicted = append(evicted, key) }}
		for _, key := range test.uses {
			if key[0] == 'A' {
				c.Get("a" + key[1:])
			} else {
				c.Put(key[:1], key, key, 1)
			}
		}
		if !slices.Equal(evicted, test.evicted) {
			t.Errorf("%s: evicted %v, want %v", name, evicted, test.evicted)
		}
	}
}

func TestACacheStaysInItsSizeAndKeepsAnAccountsEqualShare(t *testing.T) {
	const size, accounts = 40, 4
	rapid.Check(t, func(t *rapid.T) {
		c := Cache[int, int]{Size: size}
		c.Put("modest", -1, size/accounts-1, size/accounts-1)
		for _, key := range rapid.SliceOf(rapid.IntRange(0, 30)).Draw(t, "keys") {
			if weight := rapid.IntRange(0, 2*size).Draw(t, "weight"); weight == 0 {
				c.Take(key)
			} else {
				c.Put(fmt.Sprint(rapid.IntRange(1, accounts-1).Draw(t, "account")), key, weight, weight)
			}
			total := 0
			for _, weight := range c.All {
				total += weight
			}
			if total > size || total != c.weight || c.Get(-1) == 0 {
				t.Fatalf("it holds %d and has booked %d; the modest account has %d", total, c.weight, c.Get(-1))
			}
		}
	})
}
