package template

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// filtered renders a value through filters, as a whole JSON string.
func filtered(value, chain string) (string, error) {
	data := `{"two":"2","zone":"Asia/Tokyo"}`
	if value != "" {
		data = `{"two":"2","zone":"Asia/Tokyo","v":` + value + `}`
	}
	body, err := ParseBody(`"{{trigger.data.v | ` + chain + `}}"`)
	if err != nil {
		return "", err
	}
	out, err := body.Append(nil, &Scope{Data: []byte(data)})
	return string(out), err
}

var conversions = [][3]string{
	{`"229000"`, `divided_by: 10000`, `22.9`},
	{`1`, `divided_by: 3`, `0.3333333333333333`},
	{`19.99`, `times: 100`, `1999`},
	{`1.005`, `times: 100 | round`, `101`},
	{`9007199254740993`, `plus: 1`, `9007199254740994`},
	{`0.1`, `plus: 0.2`, `0.3`},
	{`"5"`, `minus: trigger.data.two | times: -1.5`, `-4.5`},
	{`1e2`, `plus: 0`, `100`},
	{`"388.00"`, `number`, `388.00`},
	{`" +007 "`, `number`, `7`},
	{`"-.5"`, `number`, `-0.5`},
	{`"0"`, `number`, `0`},
	{`71.50`, `number`, `71.50`},
	{`"1.234,50"`, `replace: '.', '' | replace: ',', '.' | number`, `1234.50`},
	{`9007199254740993`, `string`, `"9007199254740993"`},
	{`7.5`, `fixed: 2`, `"7.50"`},
	{`2.675`, `fixed: 2`, `"2.68"`},
	{`-2.5`, `round`, `-3`},
	{`2.449`, `round: 2`, `2.45`},
	{`[2,"1",null,0.5]`, `sum`, `3.5`},
	{`[{"q":1},{"q":"2"},{}]`, `sum: 'q'`, `3`},
	{``, `sum`, `0`},
	{`"2026-12-19T01:30:00Z"`, `date: '%d/%m/%Y %H:%M', 'America/Sao_Paulo'`, `"18/12/2026 22:30"`},
	{`"2021-12-31T19:00:00-05:00"`, `date: '%Y-%m-%d'`, `"2021-12-31"`},
	{`"2021-12-31T19:00:00-05:00"`, `date: '%F', trigger.data.zone`, `"2022-01-01"`},
	{`"2026-12-18"`, `date: '%d/%m', 'America/Sao_Paulo'`, `"18/12"`},
	{`1797643800`, `date: '%F %R'`, `"2026-12-19 01:30"`},
	{`"1797643800000"`, `date: '%F %R'`, `"2026-12-19 01:30"`},
	{`"2026-12-19T01:30:00Z"`, `unix`, `1797643800`},
	{``, `default: 'none'`, `"none"`},
	{`null`, `default: 0`, `0`},
	{`""`, `default: trigger.data.two`, `"2"`},
	{`false`, `default: true`, `false`},
	{``, `default: '{a | b}}, \"c\"\n\u0027'`, `"{a | b}}, \"c\"\n'"`},
	{``, `times: 100 | upcase | date: '%F'`, `null`},
	{`null`, `upcase | default: '-'`, `"-"`},
	{`["a",1,null]`, `join: ', '`, `"a, 1, "`},
	{`["a","b"]`, `join`, `"a b"`},
	{`"açaí"`, `size`, `4`},
	{`[[],[]]`, `size`, `2`},
	{``, `size`, `0`},
	{`"açaí"`, `upcase`, `"AÇAÍ"`},
	{`"AÇAÍ"`, `downcase`, `"açaí"`},
	{`"Pão de queijo"`, `truncate: 6`, `"Pão..."`},
	{`"Pão de queijo"`, `truncate: 3, ''`, `"Pão"`},
	{`"Pão"`, `truncate: 3`, `"Pão"`},
	{`"é:1"`, `base64_encode`, `"w6k6MQ=="`},
	{`{"a":"\""}`, `json`, `"{\"a\":\"\\\"\"}"`},
}

func TestFiltersConvertExactly(t *testing.T) {
	used := map[string]bool{}
	for _, c := range conversions {
		if got, err := filtered(c[0], c[1]); got != c[2] || err != nil {
			t.Errorf("%s | %s gives %s, %v; want %s", c[0], c[1], got, err, c[2])
		}
		used[strings.TrimSuffix(strings.Fields(c[1])[0], ":")] = true
	}
	for _, f := range Filters() {
		if _, err := ParseBody(`"{{trigger.data | ` + f.Example + `}}"`); err != nil || !used[f.Name] {
			t.Errorf("%s has no row above, or its example is refused: %v", f.Name, err)
		}
	}
}

func TestUnfitValueFailsNamingTheFilterAndTheValue(t *testing.T) {
	for _, c := range [][3]string{
		{`"abc"`, `times: 2`, `the filter times cannot take "abc", from trigger.data.v: it is not a number`},
		{`"1,50"`, `number`, "comma"},
		{`""`, `number`, "not a number"},
		{`"e5"`, `number`, "not a number"},
		{`true`, `plus: 1`, "cannot take true"},
		{`1e999999999`, `plus: 1`, "100 digits"},
		{`1`, `times: trigger.data.absent`, "its argument is a missing value"},
		{`"03/04/2026"`, `date: '%F'`, "ambiguous"},
		{`"2026-04-03T10:00:00"`, `unix`, "no time zone"},
		{`[1,"x"]`, `sum`, `it holds "x"`},
		{`{"a":1}`, `upcase`, "not text"},
		{`"a"`, `join`, "not a list"},
		{`"` + strings.Repeat("a", 3000) + `"`, `replace: 'a', trigger.data.v`, "4 MiB"},
	} {
		if _, err := filtered(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.30s | %s gives %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func TestWrongFilterIsRefusedOnSave(t *testing.T) {
	for placeholder, words := range map[string]string{
		`trigger.data.a | money`:                      `unknown filter "money"; there are number,`,
		`trigger.data.a | times`:                      "write it like times: 100",
		`trigger.data.a | times:`:                     "lacks an argument",
		`trigger.data.a | times: 'x'`:                 "not a number",
		`trigger.data.a | upcase: 1`:                  "has 1 arguments",
		`trigger.data.a | divided_by: 0`:              "divided by 0",
		`trigger.data.a | default: none`:              "single quotes",
		`trigger.data.a | default: \"none\"`:          "single quotes",
		`trigger.data.a | default: 'none`:             "single quotes",
		`trigger.data.a | date: 'YYYY-MM-DD'`:         "%Y-%m-%d",
		`trigger.data.a | date: '%F', 'Mars/Olympus'`: "its zone",
		`trigger.data.a | date: '%F', 'Local'`:        "its zone",
		`trigger.data.a |upcase`:                      "a space on each side",
		`trigger.data.a | upcase|downcase`:            "a space on each side",
		`secret.token | upcase`:                       "takes no filter",
		`trigger.data.a | default: secret.token`:      "takes no filter",
		`order.a | upcase`:                            "unknown root",
	} {
		_, err := ParseBody(`"{{` + placeholder + `}}"`)
		refusedOnSave(t, placeholder, err, words)
	}
}

func TestArithmeticAgreesWithExactFractions(t *testing.T) {
	seeded()
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.StringMatching(`-?(0|[1-9][0-9]{0,20})(\.[0-9]{1,6})?`)
		a, b := number.Draw(t, "a"), number.Draw(t, "b")
		x, _ := new(big.Rat).SetString(a)
		y, _ := new(big.Rat).SetString(b)
		for name, want := range map[string]*big.Rat{"plus": new(big.Rat).Add(x, y), "minus": new(big.Rat).Sub(x, y), "times": new(big.Rat).Mul(x, y)} {
			out, err := filtered(`"`+a+`"`, name+": "+b)
			if got, ok := new(big.Rat).SetString(out); err != nil || !ok || got.Cmp(want) != 0 || !json.Valid([]byte(out)) {
				t.Fatalf("%s %s %s gives %s, %v", a, name, b, out, err)
			}
		}
	})
}

func TestAnyTextArgumentArrivesAsWritten(t *testing.T) {
	seeded()
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.OneOf(rapid.String(), rapid.StringMatching(`[{}|:,'"\\ a]{0,8}`)).Draw(t, "text")
		written := strings.ReplaceAll(quote(text)[1:len(quote(text))-1], "'", `\u0027`)
		out, err := filtered("", fmt.Sprintf("default: '%s' | string", written))
		var got string
		if err != nil || json.Unmarshal([]byte(out), &got) != nil || got != text {
			t.Fatalf("got %s, %v", out, err)
		}
	})
}

func FuzzFilters(f *testing.F) {
	for _, c := range conversions {
		f.Add(c[0], c[1])
	}
	f.Fuzz(func(t *testing.T, value, chain string) {
		if value = compactOrEmpty(value); strings.Contains(chain, `"`) {
			t.Skip()
		}
		if out, err := filtered(value, chain); err == nil && !json.Valid([]byte(out)) {
			t.Fatalf("rendered %s", out)
		}
	})
}
