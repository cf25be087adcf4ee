package e2e

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

func onShop(t *testing.T, test func(*testing.T, *shop)) {
	t.Parallel()
	withShop(t, rig.Start(t, rig.SQLite(t)), test)
}

// answerRaw has the receiver write exactly these bytes.
func (s *shop) answerRaw(answer string) {
	s.receiver.Answer(func(w http.ResponseWriter, _ *http.Request, _ rig.Delivery) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		_, _ = io.WriteString(conn, answer)
		_ = conn.Close()
	})
}

func TestAFailureShowsWhatTheReceiverSaid(t *testing.T) {
	onShop(t, func(_ *testing.T, s *shop) {
		s.secret("hook", s.receiver.URL+"/T01/B02/Zq8Lw3Xv9Kd2")
		s.Flow("{{secret.hook}}")
		for answer, want := range map[string][2]string{
			"422 Unprocessable Entity\r\nContent-Type: text/plain; charset=ISO-8859-1\r\n\r\nC\xf3digo inv\xe1lido": {"422 Unprocessable Entity.", "Código inválido"},
			"404 Not Found\r\n\r\nCannot POST /T01/B02/Zq8Lw3Xv9Kd2":                                                {"404 Not Found.", "Cannot POST [hidden]"},
			"400 Loja inv\xe1lida Zq8Lw3Xv9Kd2\r\n\r\n":                                                             {"400 Bad Request (Loja inválida [hidden]).", ""},
			"401 Unauthorized\r\nWWW-Authenticate: Bearer error=expired\r\n\r\n":                                    {"401 Unauthorized. It asks for: Bearer error=expired", ""},
			"405 Method Not Allowed\r\nAllow: PUT\r\n\r\n":                                                          {"405 Method Not Allowed. It allows: PUT", ""},
			"302 Found\r\nLocation: https://www.example.com/T01/B02/Zq8Lw3Xv9Kd2/?session=abc\r\n\r\n": {
				"302 Found. Redirects are not followed. It points to https://www.example.com[hidden]/", "",
			},
		} {
			s.answerRaw("HTTP/1.1 " + answer)
			s.Await(s.Send(`{}`), models.StatusDeadLetter).Has("error", "The receiver answered "+want[0], "attempts.0.responseExcerpt", want[1])
		}
	})
}

func TestSuccessWhenReadsAnAnswerInAnotherCharset(t *testing.T) {
	onShop(t, func(_ *testing.T, s *shop) {
		s.answerRaw("HTTP/1.1 200 OK\r\n\r\n{\"estado\":\"conclu\xeddo\"}")
		s.flow(`"successWhen":"response.body.estado == 'concluído'"`)
		s.Await(s.Send(`{}`), models.StatusSuccess)
	})
}

func TestAnEncodedSecretGoesAsItIsAndAnEventsValueNever(t *testing.T) {
	onShop(t, func(t *testing.T, s *shop) {
		s.Send(`{}`)
		s.secret("sig", "x")
		s.Flow(s.receiver.URL + "/{{secret.sig}}?sig={{secret.sig}}&e={{trigger.data}}")
		for secret, want := range map[string]string{
			"ab%2Bcd%3D": "/ab%2Bcd%3D?sig=ab%2Bcd%3D",
			"ab+cd=":     "/ab+cd=?sig=ab%2Bcd%3D",
			"100%":       "/100%25?sig=100%25",
			"a%20b&c d":  "/a%2520b&c%20d?sig=a%2520b%26c%20d",
		} {
			s.secret("sig", secret)
			s.Send(`"a%2B"`)
			if got := s.receiver.Next().URI; got != want+"&e=a%252B" {
				t.Errorf("%s: got %s", secret, got)
			}
		}
	})
}

func TestAnAlertCarriesNoCredentialOfTheURL(t *testing.T) {
	onShop(t, func(t *testing.T, s *shop) {
		chat := rig.NewReceiver(t)
		s.Flow(chat.URL, `"eventTypes":["webhook.*"]`)
		s.Flow(s.receiver.AnswerStatus(http.StatusGone).URL+"/hook?token=Zq8Lw3Xv9Kd2", `"disableOnGone":true`)
		s.Send(`{}`)
		for _, alert := range chat.Await(2) {
			if alert.Has("data.endpointUrl", s.receiver.URL+"/hook"); strings.Contains(alert.Body, "Zq8L") {
				t.Errorf("got %s", alert.Body)
			}
		}
	})
}

func TestAFlowWrittenForFireIsTaken(t *testing.T) {
	onShop(t, func(_ *testing.T, s *shop) {
		flow := s.flow(`"eventTypes":["CLAIM_CREATED","orders/*"],"timeout":2500,"headers":{"SOAPAction":"a"},"auth":{"type":"api_key","header":"api_key","value":"a-long-key"}`,
			`"body":"[\"{{queue.triggerType}}\",\"{{trigger.event.emittedAt}}\",\"{{trigger.data.length}}\"]"`)
		s.Get("/flows/"+flow).Has("timeoutSeconds", "3")
		for _, eventType := range []string{"CLAIM_CREATED", "orders/paid", "orders/a:b-c"} {
			published := s.Publish(eventType, `[1,2]`)
			s.receiver.Next().Has("@this", `["`+eventType+`","`+s.Get("/events/"+published.Text("id")).Text("createdAt")+`",2]`)
			s.Await(published.Text("executionIds.0"), models.StatusSuccess).Has("request.headers.SOAPAction", "a", "request.headers.api_key", "[hidden]")
		}
		s.Do(http.MethodPatch, "/flows/"+flow, `{"timeout":30}`).Want(http.StatusBadRequest).Has("error.field", "timeout")
		s.Post("/flows", `{"name":"Steps","eventTypes":["a"],"steps":[{"type":"http","url":"`+s.receiver.URL+`","timeout":"5000"}]}`).
			Want(http.StatusCreated).Has("steps.0.timeoutSeconds", "5", "steps.0.timeout", "")
	})
}

func TestListsShareTheirFiltersAndNameWhatTheyIgnore(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *shop) {
		s.receiver.AnswerStatus(http.StatusBadGateway)
		flow := s.flow(`"eventTypes":["*"]`)
		event := s.Publish("a.b", `{"orderId":"1","store":{"code":"north"}}`).Text("id")
		s.Publish("a.c", `{"orderId":"2"}`)
		s.AwaitCount("/dead-letters", 2)
		for _, list := range []string{"/events", "/executions", "/dead-letters"} {
			for _, filter := range []string{"eventType=a.b", "type=a.b", "entityId=1", "storeCode=north"} {
				s.Get(list+"?"+filter).Has("data.#", "1", "data.0.entityId", "1", "warnings", "")
			}
		}
		for _, list := range []string{"/executions", "/dead-letters"} {
			s.Get(list+"?errorCode=HTTP_STATUS&flowId="+flow+"&sourceEventId="+event).Has("data.#", "1", "warnings", "")
			s.Get(list+"?errorCode=DNS").Has("data.#", "0")
		}
		partner := s.Post("/partners", `{"name":"P","reports":["kds"]}`).Text("id")
		for _, list := range []string{
			"/events", "/executions", "/dead-letters", "/flows", "/flows/" + flow + "/revisions", "/secrets", "/api-keys", "/partners", "/partners/" + partner + "/reports", "/stores",
		} {
			s.Get(list+"?colour=red&limit=1&limit=2&cursor=").Has("warnings.#.field", `["colour","limit"]`)
			for _, bad := range []string{"limit=0", "limit=501", "limit=x", "cursor=x", "cursor=-1", "cursor=urn:uuid:" + flow} {
				field, _, _ := strings.Cut(bad, "=")
				s.Do(http.MethodGet, list+"?"+bad, "").Want(http.StatusBadRequest).Has("error.field", field)
			}
		}
	})
}
