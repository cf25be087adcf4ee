package fair

import (
	"flag"
	"testing"
)

// TestMain fixes the seed of the property tests, which -rapid.seed still overrides.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "20260403"); err != nil {
		panic(err)
	}
	m.Run()
}
