package curl

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

const site = "https://api.example.com/orders"

// spellings all mean the same request.
var spellings = map[string]string{
	"one line":         `curl -X POST https://api.example.com/orders -H 'Content-Type: application/json' -d '{"a": "b c"}'`,
	"prompt and pipe":  `$ curl -sSX POST https://api.example.com/orders -H"Content-Type: application/json" -d "{\"a\": \"b c\"}" | jq '.id`,
	"equals signs":     `curl --request=post --url=api.example.com/orders --header='Content-Type:application/json' --data-binary='{"a": "b c"}' > out.json 2>&1`,
	"damaged ends":     "curl -XPOST \\ \r\n  https://api.example.com/orders\\\r\n\u00a0 -H 'Content-Type: application/json'\r\n  -d '{\"a\": \"b c\"}' \\",
	"lost line breaks": `curl https://api.example.com/orders \ -H 'Content-Type: application/json' \ -d '{"a": "b c"}';`,
	"markdown":         "```bash\n# Make an order\ncurl https://api.example.com/orders \\\n> -H 'Content-Type: application/json' # required\n -d '{\"a\": \"b c\"}'\n```",
	"browser for bash": `curl 'https://api.example.com/orders#top' -H 'Content-Type: application/json' -H 'sec-ch-ua: "x"' -H 'priority: u=1, i' ` +
		`-H 'Host: API.example.com' -H 'Content-Length: 9' -H 'Connection: close' -H 'Accept-Encoding: br' --data-raw $'{"\u0061": "\x62\040c"}' --compressed`,
	"browser for cmd": "curl ^\"https://api.example.com/orders^\" ^\r\n  -H ^\"Content-Type: application/json^\" ^\r\n  --data-raw ^\"^{^\\^\"a^\\^\": ^\\^\"b c^\\^\"^}^\"",
	"cmd":             "C:\\Users\\Ana Lima>curl https://api.example.com/orders ^\n -H \"Content-Type: application/json\" ^\n -d \"{\"\"a\"\": \\\"b c\\\"}\"",
	"PowerShell":      "PS C:\\> curl.exe https://api.example.com/orders `\n -H 'Content-Type: application/json' `\n -d \"{`\"a`\": `\"b c`\"}\"",
	"old PowerShell":  `curl.exe https://api.example.com/orders -H "Content-Type: application/json" -d '{\"a\": \"b c\"}'`,
	"word processor":  `Curl –X POST “https://api.example.com/orders” —header ‘Content-Type: application/json’ -d ‘{“a”: “b c”}’`,
}

func mustParse(t *testing.T, command string) *Request {
	t.Helper()
	r, err := Parse(command)
	if err != nil {
		t.Fatalf("%s: %v", command, err)
	}
	return r
}

func TestEverySpellingGivesTheSameRequest(t *testing.T) {
	want := &Request{Method: "POST", URL: site, Headers: []Header{{"Content-Type", "application/json"}}, Format: "json", Body: `{"a": "b c"}`}
	for name, command := range spellings {
		if got := mustParse(t, command); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestOptionsShapeTheRequest(t *testing.T) {
	for options, want := range map[string]Request{
		site + "?a=1&b=2": {URL: site + "?a=1&b=2"},
		site + "?a=1 -G -d b=2 --data-urlencode 'c=x&y'": {URL: site + "?a=1&b=2&c=x%26y"},
		site + " --url-query 'q=a b' -X DELETE":          {Method: "DELETE", URL: site + "?q=a+b"},
		"'shop.example:8443/a b'":                        {URL: "https://shop.example:8443/a%20b"},
		"https://{shop}.example.com/<order id>":          {URL: "https://{shop}.example.com/<order%20id>"},
		"HTTP://ana:p%40ss@shop.example":                 {URL: "http://shop.example", User: "ana", Password: "p@ss"},
		site + " -u sk_test:":                            {URL: site, User: "sk_test"},
		site + " -uana:a:b -d ''":                        {Method: "POST", URL: site, User: "ana", Password: "a:b"},
		site + " -A till -e here -b a=1 -b b=2 --oauth2-bearer t": {URL: site, Headers: []Header{
			{"User-Agent", "till"}, {"Referer", "here"}, {"Cookie", "a=1; b=2"}, {"Authorization", "Bearer t"}}},
		site + " -H 'Accept:' -H 'X-Empty;' -H 'Host: other.example' -H 'Priority: urgent'": {URL: site, Headers: []Header{
			{"X-Empty", ""}, {"Host", "other.example"}, {"Priority", "urgent"}}},
		site + " --json '[1,' --json '2]' -H 'accept: */*'": {Method: "POST", URL: site, Format: "json", Body: "[1,2]", Headers: []Header{
			{"Content-Type", "application/json"}, {"accept", "*/*"}}},
	} {
		if want.Method == "" {
			want.Method = "GET"
		}
		if want.Format == "" {
			want.Format = "none"
		}
		if got := mustParse(t, "curl "+options); !reflect.DeepEqual(*got, want) {
			t.Errorf("%s: got %+v", options, got)
		}
	}
}

func TestFormatFollowsContentTypeAndThenTheData(t *testing.T) {
	const asForm = "-H 'Content-Type: application/x-www-form-urlencoded' "
	for options, want := range map[string]string{
		`-d '<a b="c"/>'`:                    `xml <a b="c"/>`,
		`-d 'Table 4 = up'`:                  `text Table 4 = up`,
		`--data-raw @ana`:                    `text @ana`,
		`-d ‘Joe’s order’`:                   `text Joe’s order`,
		`-d a=1 -H 'content-type: text/csv'`: `text a=1`,
		`-d 1 -H 'Content-Type: application/ld+json; charset=x'`:  `json 1`,
		`-d z=1 -d 'a=x+y%21&b=100%' --data-urlencode 'c=<1+1&>'`: `form {"z":"1","a":"x y!","b":"100%","c":"<1+1&>"}`,
		`-d a[b][0]=x -d a[b][1]=y -d 'a%5Bc%5D=z' -d n[5]=1`:     `form {"a":{"b":["x","y"],"c":"z"},"n":{"5":"1"}}`,
		`-d t[]=1 -d t[]=2 -d r[][a]=1 -d r[][b]=2 -d r[][a]=3`:   `form {"t":["1","2"],"r":[{"a":"1","b":"2"},{"a":"3"}]}`,
		`-d 0=a`:                  `form {"0":"a"}`,
		`-d a=1 -d a[b]=2`:        `text a=1&a[b]=2`,
		`-d a=%E7`:                `text a=%E7`,
		asForm + `-d '{"a":"="}'`: `text {"a":"="}`,
	} {
		r := mustParse(t, "curl "+site+" "+options)
		body := bytes.NewBufferString(r.Body)
		if r.Format == "form" {
			body.Reset()
			_ = json.Compact(body, []byte(r.Body))
		}
		if got := r.Format + " " + body.String(); got != want {
			t.Errorf("%s: got %s", options, got)
		}
	}
}

func TestNotesTellWhatWasLeftOutOrMustBeReplaced(t *testing.T) {
	for options, want := range map[string]string{
		`-k`:                            "-k was left out",
		`-sL`:                           "-L was left out",
		`--proxy http://u:hunter2@p`:    "--proxy was left out",
		`--cert a.pem:hunter2`:          "--cert was left out",
		`-H "X-Key: $API_KEY"`:          "Replace $API_KEY ",
		`-H 'X-Key: $API_KEY'`:          "Replace $API_KEY ",
		`-u ${user}:x`:                  "Replace ${user} ",
		`-H "X-Key: $env:key"`:          "Replace $env:key ",
		`-H "X-Key: %API_KEY%"`:         "Replace %API_KEY% ",
		`-H 'X-Key: {{apiKey}}'`:        "Replace {{apiKey}} ",
		`-u <API KEY>:`:                 "Replace <API KEY> ",
		`-u $(cat hunter2):`:            "was not run",
		`-u "ana:my$hunter2"`:           "has a $ inside",
		`-d '{"a": …}'`:                 "not valid JSON",
		`-d a=1 -d a=2`:                 "given twice",
		"&& curl " + site:               "Only the first",
		"\n{\"id\": 1}":                 "lines after",
		`-d '{"$each":"{{secret.A}}"}'`: "",
		`-s -o out -m 5 -d a=%C3%A9`:    "",
	} {
		notes := mustParse(t, "curl "+site+" "+options).Notes
		got := strings.Join(notes, "\n")
		if len(notes) != min(len(want), 1) || !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%s: got %q", options, notes)
		}
	}
}

func TestRefusalNamesTheCauseAndNoCredential(t *testing.T) {
	const start = "curl -u ana:hunter2 " + site + " "
	for command, want := range map[string]string{
		"":                                 "not a curl command",
		"Invoke-WebRequest -Uri hunter2":   "not a curl command",
		"curl -u ana:hunter2":              "no URL",
		"curl ftp://ana:hunter2@a.example": "https://",
		"curl file:///hunter2":             "https://",
		"curl https://ana:hunter2/x":       "URL cannot be read",
		start + "hunter2":                  "more than one URL",
		start + "-F key=hunter2":           "multipart",
		start + "-d @hunter2":              "reads a file",
		start + "--json @hunter2":          "reads a file",
		start + "--data-urlencode a@b":     "reads a file",
		start + "-H @hunter2":              "from a file",
		start + "-b hunter2":               "from a file",
		start + "-T hunter2":               "uploads a file",
		start + "--token=hunter2":          "--token is not known",
		start + "--hunter2":                "not a known option",
		start + "-sW":                      "-W is not known",
		start + "-I":                       "method HEAD",
		start + "-X hunter2":               "method after -X",
		start + "-H":                       "needs a value",
		start + "-H 'Bearer hunter2'":      "header after -H",
		start + "-H 'A: hunter2\nB: c'":    "line break",
		start + "\\\n -H 'A: hunter2":      "line 2, column 5 is not closed",
		start + `-d $'\xff'`:               "not text",
		start + "-d x -H 'Content-Type: multipart/form-data'": "multipart",
		start + strings.Repeat("-b a=1 ", maxWords):           "more than 2,000",
		start + strings.Repeat("a", MaxCommand):               "256 KiB",
	} {
		_, err := Parse(command)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(strings.ToLower(err.Error()), "hunter2") {
			t.Errorf("%.100s: got %v", command, err)
		}
	}
}
