package condition

import "testing"

func TestWholeNumbersOfAnyLengthAreComparedExactly(t *testing.T) {
	in := NewInput(Event{Data: []byte(`{"a":12345678901234567890123,"b":12345678901234567890124,"c":12345678901234567890123.0,` +
		`"n":-12345678901234567890123,"u":18446744073709551615,"s":"12345678901234567890123","ten":10000000000000000000000}`)})
	for _, src := range []string{
		`data.a != data.b && data.a < data.b && data.b >= data.a && data.a == data.c`,
		`data.a == 12345678901234567890123 && data.b != 12345678901234567890123.0 && 12345678901234567890124 > data.a`,
		`data.a in [1, 12345678901234567890123] && !(data.b in [12345678901234567890123])`,
		`data.n == -12345678901234567890123 && data.n > -12345678901234567890124 && -data.n == data.a && data.n < data.a`,
		`data.u == 18446744073709551615 && data.u != 18446744073709551614 && data.u < data.a`,
		`string(data.a) == data.s && data.s == "12345678901234567890123" && data.s != r'12345678901234567890124'`,
		`1 < data.a && 1.5 > data.n && 1e22 == data.ten && data.a != "x" && data.a != null`,
		`data.a / 2 > 6e21 && data.a + data.b > 2e22 && 1 -12345678901234567890123 < 0`,
		`-9223372036854775808 < 0 && 0.12345678901234567890123 < 1`,
	} {
		c, err := Compile(src)
		if err != nil {
			t.Fatalf("%s: %v", src, err)
		}
		if holds, err := c.Eval(in); !holds || err != nil {
			t.Errorf("%s: got %v, %v", src, holds, err)
		}
	}
}
