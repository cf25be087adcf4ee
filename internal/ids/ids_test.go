package ids

import (
	"testing"

	"github.com/google/uuid"
)

func TestSiblingsAreDistinctUUIDsThatLeadBackToTheirOwnID(t *testing.T) {
	const milli = 1797643800000
	id, neighbour := New(milli), New(milli)
	seen := map[string]bool{}
	for n := range 100_001 {
		sibling := Sibling(id, n)
		parsed, err := uuid.Parse(sibling)
		if err != nil || parsed.Version() != 7 || seen[sibling] || (sibling == id) != (n == 0) {
			t.Fatalf("sibling %d of %s is %s (%v)", n, id, sibling, err)
		}
		if Stem(sibling) != Stem(id) || Stem(sibling) == Stem(neighbour) || SiblingNumber(id, sibling) != n {
			t.Fatalf("%s does not lead back to %s and %d", sibling, id, n)
		}
		seen[sibling] = true
	}
}

func TestOnlyAUUIDHasAStem(t *testing.T) {
	for _, text := range []string{"", "A-1", "01a2a425f8ce700081ed2526de914f04", "01a2a425-f8ce-7000-81ed-2526de914fzz"} {
		if stem := Stem(text); stem != "" {
			t.Errorf("%q has the stem %q", text, stem)
		}
	}
}
