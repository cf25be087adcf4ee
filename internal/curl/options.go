package curl

import (
	"errors"
	"fmt"
	"strings"
)

// option is one or more of curl's options that have the same effect here.
type option struct {
	names    string
	hasValue bool
	// apply is nil for an option that does not change the request.
	apply func(d *draft, name, value string) error
}

var options = []option{
	{"-X --request", true, func(d *draft, _, v string) error { d.method = v; return nil }},
	{"-I --head", false, func(d *draft, _, _ string) error { d.method = "HEAD"; return nil }},
	{"-G --get", false, func(d *draft, _, _ string) error { d.dataInQuery = true; return nil }},
	{"-u --user", true, func(d *draft, _, v string) error { d.user = v; return nil }},
	{"--url", true, func(d *draft, _, v string) error { d.urls = append(d.urls, v); return nil }},
	{"--url-query", true, (*draft).addQuery},
	{"-d --data --data-ascii --data-binary --data-raw", true, (*draft).addData},
	{"--data-urlencode", true, (*draft).addEncodedData},
	{"--json", true, (*draft).addJSON},
	{"-H --header", true, (*draft).addHeader},
	{"-b --cookie", true, (*draft).addCookie},
	{"-A --user-agent", true, func(d *draft, _, v string) error { return d.imply("User-Agent", v) }},
	{"-e --referer", true, func(d *draft, _, v string) error { return d.imply("Referer", strings.TrimSuffix(v, ";auto")) }},
	{"--oauth2-bearer", true, func(d *draft, _, v string) error { return d.imply("Authorization", "Bearer "+v) }},

	{"-F --form --form-string", true, refuse("sends a multipart form, which a flow cannot; look for an example that uses -d or JSON")},
	{"-T --upload-file", true, refuse("uploads a file, which a flow cannot")},
	{"-K --config", true, refuse("reads more options from a file; put them in the command instead")},
	{"-: --next", false, refuse("starts a second request; paste one at a time")},
	{"--unix-socket --abstract-unix-socket", true, refuse("sends to a local socket, which a flow cannot")},

	{"-k --insecure", false, leaveOut("the receiver needs a valid certificate")},
	{"-L --location --location-trusted", false, leaveOut("redirects are not followed, so use the final address")},
	{"-x --proxy -U --proxy-user --proxy-header --preproxy --socks4 --socks5 --socks5-hostname", true,
		leaveOut("the request does not go through that proxy")},
	{"-E --cert --key --pass", true, leaveOut("no client certificate is sent")},
	{"--cacert --capath --pinnedpubkey", true, leaveOut("the receiver's certificate is checked in the usual way")},
	{"--resolve --connect-to --interface --dns-servers", true, leaveOut("the request goes to the address in the URL, by the usual route")},
	{"--digest --ntlm --negotiate --anyauth", false, leaveOut("a user and password are sent as Basic authentication")},
	{"--aws-sigv4", true, leaveOut("the request does not get an AWS signature")},
	{"-n --netrc --netrc-optional", false, leaveOut("enter the user and password yourself")},
	{"--netrc-file", true, leaveOut("enter the user and password yourself")},
	{"-r --range -z --time-cond", true, leaveOut("add its header yourself if the receiver needs it")},

	{"-s --silent -S --show-error -v --verbose -i --include --show-headers -f --fail --fail-with-body --fail-early " +
		"-g --globoff --compressed -# --progress-bar --no-progress-meter -N --no-buffer -O --remote-name " +
		"-J --remote-header-name --create-dirs -q --disable -4 --ipv4 -6 --ipv6 -0 --http1.0 --http1.1 --http2 " +
		"--http2-prior-knowledge --http3 -1 --tlsv1 --tlsv1.0 --tlsv1.1 --tlsv1.2 --tlsv1.3 --ssl-no-revoke " +
		"--basic --path-as-is --raw --no-keepalive --tcp-nodelay --post301 --post302 --post303 --trace-time " +
		"--retry-all-errors --retry-connrefused -j --junk-session-cookies", false, nil},
	{"-o --output --output-dir -w --write-out -D --dump-header -c --cookie-jar -m --max-time --connect-timeout " +
		"--retry --retry-delay --retry-max-time --max-redirs --limit-rate --max-filesize --keepalive-time --trace " +
		"--trace-ascii --stderr --proto --proto-redir --noproxy --cert-type --key-type --ciphers --tls-max", true, nil},
}

var optionByName = func() map[string]option {
	byName := map[string]option{}
	for _, o := range options {
		for name := range strings.FieldsSeq(o.names) {
			byName[name] = o
		}
	}
	return byName
}()

func refuse(reason string) func(*draft, string, string) error {
	return func(_ *draft, name, _ string) error { return errors.New(name + " " + reason) }
}

func leaveOut(effect string) func(*draft, string, string) error {
	return func(d *draft, name, _ string) error {
		d.notes.add(fmt.Sprintf("The option %s was left out: %s.", name, effect))
		return nil
	}
}
