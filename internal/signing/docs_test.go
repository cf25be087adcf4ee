package signing

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"hookline/internal/pgtest"
)

const runVerifier = `
import { readFileSync } from "node:fs";
console.log(JSON.stringify(JSON.parse(readFileSync(0)).map((d) => {
  try { return verify(d.Scheme, d.Secret, d.Headers, Buffer.from(d.Body)); } catch (e) { return e.message; }
})));`

func TestTheVerifierInTheDocsJudgesRealSignatures(t *testing.T) {
	if _, err := exec.LookPath("node"); err != nil {
		pgtest.Missing(t, "Node.js")
	}
	page, err := os.ReadFile("../../docs/receivers.md")
	if err != nil {
		t.Fatal(err)
	}
	_, code, _ := strings.Cut(string(page), "```js\n")
	code, _, _ = strings.Cut(code, "```")

	type delivery struct {
		Scheme       Scheme
		Secret, Body string
		Headers      map[string]string
	}
	var deliveries []delivery
	var want []string
	key, next := Generate(), Generate()
	for _, scheme := range Schemes()[1:] {
		add := func(result, secret string, current Key, previous *Key, age time.Duration) {
			h, body := signed(t, scheme, current, previous, message(time.Now().Add(-age)))
			d := delivery{scheme, secret, string(body), map[string]string{}}
			for name := range h {
				d.Headers[strings.ToLower(name)] = h.Get(name)
			}
			deliveries, want = append(deliveries, d), append(want, result)
		}
		add(testBody, key.Secret, key, nil, 0)
		add(testBody, key.Secret, next, &key, 0)
		add("wrong signature", next.Secret, key, nil, 0)
		if scheme != JWT {
			add("stale timestamp", key.Secret, key, nil, time.Hour)
		}
	}

	stdin, _ := json.Marshal(deliveries)
	node := exec.CommandContext(t.Context(), "node", "--input-type=module", "--eval", code+runVerifier)
	node.Stdin, node.Stderr = bytes.NewReader(stdin), t.Output()
	output, err := node.Output()
	var got []string
	if err != nil || json.Unmarshal(output, &got) != nil || !slices.Equal(got, want) {
		t.Errorf("got %s, %v\nwant %q", output, err, want)
	}
}
