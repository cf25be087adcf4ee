package e2e

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

// Each cause is brought about and then mended, and the button that its page names must send the event.
func TestTheAdviceForEachErrorCodeNamesAButtonThatWorks(t *testing.T) {
	t.Parallel()
	closed := rig.NewReceiver(t)
	closed.Close()
	step := func(fields string) string { return `"url":null,"steps":[{"id":"a",` + fields + `}]` }
	// BAD is a receiver that answers 422, and HANGS one that never answers.
	cases := map[models.ErrorCode]struct{ broken, mended, cause string }{
		models.CodeHTTPStatus: {`"url":"BAD"`, ``, "answered 422"},
		models.CodeTimeout:    {`"url":"HANGS","timeoutSeconds":1`, `"timeoutSeconds":30`, "longer than 1 s"},
		models.CodeNetwork:    {`"url":"` + closed.URL + `"`, ``, "refused the connection"},
		// A name with an empty label is refused before any query is sent.
		models.CodeDNS:        {`"url":"http://no..such/"`, ``, "no host named no..such"},
		models.CodeTLS:        {`"url":"SECURE"`, ``, "does not speak TLS"},
		models.CodeBlockedURL: {`"url":"http://[::1]/"`, ``, "a loopback address"},
		models.CodeAuth:       {`"auth":{"type":"oauth2_client_credentials","tokenUrl":"BAD","clientId":"a","clientSecret":"b"}`, `"auth":null`, "token server answered 422"},
		models.CodeTemplate:   {`"body":"\"{{trigger.data.note | times: 2}}\""`, `"body":"1"`, "could not be built"},
		models.CodeCondition:  {`"condition":"data.missing > 1"`, ``, `no field "missing"`},
		models.CodeRejected:   {`"successWhen":"response.status == 201"`, `"successWhen":null`, "but not with a success"},
		models.CodeExpired:    {`"enabled":false`, `"enabled":true`, "waited too long"},
		models.CodeScript:     {step(`"type":"transform","script":"function transform() { throw Error('No total') }"`), step(`"type":"transform","script":"function transform() { return 1 }"`), "No total"},
		models.CodeStopped:    {step(`"type":"stop","outcome":"fail","message":"No stock"`), step(`"type":"log","message":"ok"`), "No stock"},
		models.CodeLoop:       {step(`"type":"emit","eventType":"order.completed","data":{}`), step(`"type":"log","message":"ok"`), "too much for one event"},
	}
	button := regexp.MustCompile(`Then press ([\w -]+)`)
	for _, code := range models.ErrorCodes() {
		t.Run(string(code), func(t *testing.T) {
			onShop(t, func(t *testing.T, s *shop) {
				c, bad, hangs := cases[code], rig.NewReceiver(t).AnswerStatus(http.StatusUnprocessableEntity), rig.NewReceiver(t)
				hangs.Hang()
				addresses := strings.NewReplacer("BAD", bad.URL, "HANGS", hangs.URL, "SECURE", strings.Replace(bad.URL, "http", "https", 1))
				flow := s.flow(`"eventTypes":["order.completed"]`)
				s.Patch(flow, "{"+addresses.Replace(c.broken)+"}")
				if s.Send(`{"note":"x"}`); code == models.CodeExpired {
					s.node.Age(31 * day)
				}
				failed := s.AwaitCount("/dead-letters", 1).Has("data.0.errorCode", string(code)).Text("data.0.executionId")
				page := s.node.SignIn(models.RoleSupport, "").Get("/executions/" + failed).Has(c.cause)

				if c.mended != "" {
					s.Patch(flow, "{"+c.mended+"}")
				}
				if !strings.Contains(c.broken, "steps") {
					s.Patch(flow, `{"url":"`+s.receiver.URL+`"}`)
				}
				named := button.FindStringSubmatch(page.Text("main"))
				if named == nil {
					t.Fatalf("the page names no button: %s", page.Text("main"))
				}
				s.Await(strings.TrimPrefix(page.Submit(named[1]).Path, "/executions/"), models.StatusSuccess)
			})
		})
	}
}
