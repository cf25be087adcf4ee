package api

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestInput(t *testing.T) {
	check(t, ordinaryEncodingsGiveTheSameEvent, everyRouteReadsOrdinaryEncodings, pastedIDsAndURLsAreCleaned, ordinaryTimesNameTheSameInstant,
		ordinarySettingsGiveTheSameFlow, ambiguousInputIsToldItsCause, everyLimitStatesItself)
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text)) // a buffer takes everything
	_ = w.Close()
	return out.String()
}

func (s *stage) encoded(text string, as encoding.Encoding) string {
	out, err := as.NewEncoder().String(text)
	rig.Must(s.t, err)
	return out
}

func ordinaryEncodingsGiveTheSameEvent(s *stage) {
	const data = `{"name":"Pão & café 100%","sum":"1+1=2","total":71.50}`
	const event = `{"type":"order.completed","data":` + data + `}`
	first := s.Post("/events", event, "Idempotency-Key", "same").Want(http.StatusAccepted).Text("id")
	s.Get("/events/"+first).Has("data", data)
	for name, request := range map[string][]string{
		"a byte-order mark":   {"\ufeff" + event},
		"UTF-16 with a mark":  {s.encoded(event, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))},
		"UTF-16 without one":  {s.encoded(event, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))},
		"a declared charset":  {s.encoded(event, charmap.Windows1252), "Content-Type", `application/json; charset="ISO-8859-1"`},
		"gzip":                {gzipped(event), "Content-Encoding", "gzip"},
		"gzip with no header": {gzipped(event)},
		"CRLF":                {"\r\n" + strings.ReplaceAll(event, `,"`, ",\r\n\t\"") + "\r\n"},
		"no Content-Type":     {event, "Content-Type", ""},
		"a form Content-Type": {event, "Content-Type", "application/x-www-form-urlencoded"},
		"multipart, wrongly":  {event, "Content-Type", "multipart/form-data; boundary=x"},
		"a key with spaces":   {event, "Authorization", "bearer  " + s.Key + "\u00a0"},
	} {
		// Only the very same content is a duplicate.
		if a := s.Post("/events", request[0], append(request[1:], "Idempotency-Key", "same")...); a.Text("id") != first {
			s.t.Errorf("%s gave %d %s", name, a.Status, a.Body)
		}
	}
}

func everyRouteReadsOrdinaryEncodings(s *stage) {
	f := furnish(s)
	for _, r := range guardedRoutes(s.t, s.node) {
		if r.RequestBody == nil {
			continue
		}
		body := gzipped(s.encoded(f.body(r)+"\r\n", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)))
		if a := f.call(r, f.path(r), body, "Content-Encoding", "gzip", "Content-Type", "application/x-www-form-urlencoded"); a.Status >= http.StatusMultipleChoices {
			s.t.Errorf("%s answered %d: %s", r, a.Status, a.Body)
		}
		s.refused(f.call(r, f.path(r), bomb, "Content-Encoding", "gzip"), http.StatusRequestEntityTooLarge, "", "after decompression", "MiB")
	}
}

// bomb inflates to 500 MiB, since gzip members may follow one another.
var bomb = strings.Repeat(gzipped(strings.Repeat(" ", 10<<20)), 50)

func pastedIDsAndURLsAreCleaned(s *stage) {
	const order = "5d1f3a9c-7e24-4b86-a0c3-92e8b47f6d15"
	pasted := func(id string) string { return "%20" + strings.ToUpper(id) + "%C2%A0" }
	flow := s.Flow(" "+s.receiver.URL+"/hook\n", `"method":" put","preset":" Partner ","signature":"FIRE","eventTypes":[" order.* "]`)
	s.Get("/flows/"+pasted(flow)).Has("url", s.receiver.URL+"/hook", "method", "PUT", "preset", "partner", "signature", "fire", "eventTypes", list("order.*"))

	event := s.Publish(" order.completed ", `{"orderId":"`+strings.ToUpper(order)+`"}`)
	execution := event.Text("executionIds.0")
	s.Get("/events/"+pasted(event.Text("id"))).Has("type", "order.completed", "entityId", order)
	s.Get("/executions/"+pasted(execution)).Has("id", execution)
	s.Get("/executions?flowId="+pasted(flow)+"&sourceEventId="+pasted(event.Text("id"))+"&entityId="+pasted(order)).Has("data.#.id", list(execution))
	s.Get("/orders/"+pasted(order)).Has("orderId", order)

	numbered := s.Publish(models.OrderCompleted, `{"orderId":9007199254740993}`).Text("id")
	s.Get("/events?entityId=9007199254740993").Has("data.#.id", list(numbered))
	s.Get("/orders/9007199254740993").Has("status", "completed")
}

func ordinarySettingsGiveTheSameFlow(s *stage) {
	oauth := func(style string) string {
		return `"auth":{"type":"oauth2_client_credentials","tokenUrl":"` + s.receiver.URL + `","clientId":"a","clientSecret":"b","style":"` + style + `"}`
	}
	for _, c := range [][3]string{
		{`"timeoutSeconds":10.0,"retryDelaysSeconds":[1.0,30],"batch":{"maxEvents":5.00}`, "[timeoutSeconds,retryDelaysSeconds,batch.maxEvents]", "[10,[1,30],5]"},
		{`"timeoutSeconds":"10","ratePerSecond":"2.5"`, "[timeoutSeconds,ratePerSecond]", "[10,2.5]"},
		{`"storeCodes":[42,"007"],"vendors":[1],"channels":[2]`, "[storeCodes,vendors,channels]", `[["42","007"],["1"],["2"]]`},
		{`"method":"GET","body":"","preset":"partner"`, "method", "GET"},
		{oauth("Header"), "auth.style", "header"},
		{oauth("client_secret_post"), "auth.style", "body"},
		{`"name":"São João","auth":{"type":"bearer","token":"abc"}`, "auth.token", "{{secret.sao_joao_token}}"},
		// The same name with separate accents, and the same token, give the same secret.
		{`"name":"Sa\u0303o Joa\u0303o","auth":{"type":"bearer","token":"Bearer abc"}`, "auth.token", "{{secret.sao_joao_token}}"},
	} {
		s.Post("/flows", s.flowJSON(c[0])).Want(http.StatusCreated).Has(c[1], c[2])
	}
	s.Post("/flows/"+s.flow()+"/rotate-secret", `{"overlapSeconds":0.0}`).Want(http.StatusOK).Has("overlapEndsAt", "null")
}

func ordinaryTimesNameTheSameInstant(s *stage) {
	created, err := time.Parse(time.RFC3339, s.Get("/events/"+s.Publish("a.b", "1").Text("id")).Text("createdAt"))
	rig.Must(s.t, err)
	east, west := created.In(time.FixedZone("", 7*3600+1800)), created.In(time.FixedZone("", -3*3600))
	for _, spelling := range []string{
		url.QueryEscape(east.Format(time.RFC3339Nano)), east.Format(time.RFC3339Nano), west.Format(time.RFC3339Nano),
		west.Format("2006-01-02T15:04:05.000000-0700"), url.QueryEscape(created.Format(" 2006-01-02 15:04:05.000Z ")), east.Format("2006-01-02+15:04:05.000-07:00"),
	} {
		s.Get("/events?startTime="+spelling).Has("data.#", "1")
		s.Get("/events?endTime="+spelling).Has("data.#", "0")
	}
	today, tomorrow := created.Format(time.DateOnly), created.AddDate(0, 0, 1).Format(time.DateOnly)
	s.Get("/events?startTime="+today+"&endTime="+tomorrow).Has("data.#", "1")
	s.Get("/events?endTime="+today).Has("data.#", "0")
	s.Get("/events?startTime=1960-01-01&endTime=9999-12-31").Has("data.#", "1")
	s.Get("/events?endTime=1970-01-01").Has("data.#", "0")
}

func ambiguousInputIsToldItsCause(s *stage) {
	for body, words := range map[string][]string{
		"{\"type\":\"a.b\",\"data\":\"P\xe3o\"}":       {"invalid_encoding", "not valid UTF-8", "charset", "column 24"},
		`{“type”:"a.b","data":1}`:                      {"invalid_json", "curly quotes", "line 1, column 2"},
		"{\"type\":\"a.b\",\n// the data\n\"data\":1}": {"comments", "line 2, column 1"},
		`{"type":"a.b","data":[1,]}`:                   {"trailing comma"},
		"```json\n{}\n```":                             {"Markdown"},
		`{'type':'a.b'}`:                               {"single quotes"},
		`type=a.b&data=1`:                              {"form-encoded"},
		`{"type":"a.b","data":1}{"type":"a.b"}`:        {"exactly one value"},
		`[{"type":"a.b","data":1}]`:                    {"JSON object", "a list"},
		``:                                             {"empty"},
	} {
		s.invalid(s.Post("/events", body), "", words...)
	}
	s.invalid(s.Post("/events", "{}", "Content-Encoding", "br"), "", "gzip")
	flow := s.flow()
	for spelling, words := range map[string]string{"03/04/2026": "ambiguous", "2026-04-03T14:30:00": "no time zone", "1775226600": "a number", "2026-02-30": "exists"} {
		s.invalid(s.tryGet("/executions?startTime="+spelling), "startTime", words)
		s.invalid(s.Post("/flows/"+flow+"/replay", `{"startTime":"2026-01-01","endTime":"`+spelling+`"}`), "endTime", words)
	}
	s.Get("/events").Has("data.#", "0")
}

func everyLimitStatesItself(s *stage) {
	const tooLarge = http.StatusRequestEntityTooLarge
	batch := func(n int, event string) string { return `{"events":[` + strings.Repeat(event+",", n-1) + event + `]}` }
	nested := func(depth int) string {
		return `{"type":"a.b","data":` + strings.Repeat("[", depth) + strings.Repeat("]", depth) + `}`
	}
	s.Post("/events", eventOfSize(1<<20)).Want(http.StatusAccepted)
	s.refused(s.Post("/events", eventOfSize(1<<20+1)), tooLarge, "", "too_large", "1 MiB")
	s.refused(s.Post("/events/batch", batch(1, eventOfSize(1<<20+100))), tooLarge, "events[0].data", "1 MiB")
	s.refused(s.Post("/events/batch", gzipped(batch(17, eventOfSize(1<<20)))), tooLarge, "", "16 MiB")

	s.Post("/events/batch", batch(1000, eventOfSize(30))).Want(http.StatusAccepted).Has("data.#", "1000")
	s.refused(s.Post("/events/batch", batch(1001, "{}")), tooLarge, "events", "1,000")
	s.refused(s.Post("/events/batch", strings.Replace(batch(1001, "{}"), "events", "Events", 1)), tooLarge, "events", "1,000")

	s.Post("/events", nested(128)).Want(http.StatusAccepted)
	s.Post("/events/batch", batch(1, nested(128))).Want(http.StatusAccepted)
	s.invalid(s.Post("/events", nested(129)), "", "128")
	s.invalid(s.Post("/events/batch", batch(1, nested(129))), "", "128")

	template := func(size int) string { return fmt.Sprintf(`"body":"\"%s\""`, strings.Repeat("x", size-2)) }
	s.flow(template(256<<10), `"eventTypes":["other.*"]`)
	s.invalid(s.Post("/flows", s.flowJSON(template(256<<10+1))), "body", "256 KiB")
	s.flow(`"body":` + rig.Quote("["+strings.Repeat(`"{{trigger.data}}",`, 9)+"0]"))
	failed := s.Await(s.Post("/events", eventOfSize(500<<10)).Text("executionIds.0"), models.StatusFailed).Has("errorCode", "TEMPLATE_ERROR")
	if !strings.Contains(failed.Text("error"), "4 MiB") {
		s.t.Errorf("the error is %q", failed.Text("error"))
	}
	s.invalid(s.tryGet("/events?limit=501"), "limit", "500")
	s.invalid(s.Post("/events", eventOfSize(30), "Idempotency-Key", strings.Repeat("k", 256)), "Idempotency-Key", "255")
	s.invalid(s.putSecret("big", strings.Repeat("x", 64<<10+1)), "value", "64 KiB")
}
