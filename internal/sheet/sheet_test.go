package sheet

import "testing"

func TestACellStaysText(t *testing.T) {
	for cell, want := range map[string]string{
		"=1+1": "'=1+1", "+55 11": "'+55 11", "-2+3": "'-2+3", "@SUM(A1)": "'@SUM(A1)", "  =1": "'  =1", "\tx": "'\tx", "＝1": "'＝1",
		"50755254975729665": "'50755254975729665", "007": "'007", "12E3": "'12E3", "a;=1+1": "a;'=1+1", "a\x00\xff": "a\uFFFD\uFFFD",
		"": "", "0": "0", "503": "503", "CK-1001": "CK-1001", "a=b": "a=b", "São Paulo": "São Paulo",
		"2026-03-04T10:00:00.000Z":             "2026-03-04T10:00:00.000Z",
		"01934567-1234-7123-8123-123456789012": "01934567-1234-7123-8123-123456789012",
	} {
		if got := Text(cell); got != want {
			t.Errorf("Text(%q) = %q, want %q", cell, got, want)
		}
	}
}
