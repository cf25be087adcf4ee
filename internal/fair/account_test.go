package fair

import "testing"

func TestOneSubscriberHasOneAddress(t *testing.T) {
	for ip, want := range map[string]string{
		"192.0.2.7": "192.0.2.7", "::ffff:192.0.2.7": "192.0.2.7", "2001:db8:1:2:3:4:5:6": "2001:db8:1:2::/64", "": "invalid IP",
	} {
		if got := Address(ip); got != "address/"+want {
			t.Errorf("%q is %q, want %q", ip, got, want)
		}
	}
}
