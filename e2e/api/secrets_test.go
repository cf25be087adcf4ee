package api

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestSecrets(t *testing.T) {
	check(t, aSecretInUseCannotBeDeleted, aReplacedSecretIsUsedByTheNextAttempt, noCredentialEverComesBack, aBadSecretIsRefused,
		aValueThatAFlowCannotSendIsRefused)
}

func aSecretInUseCannotBeDeleted(s *stage) {
	s.putSecret("Token", "value").Want(http.StatusCreated).Has("name", "Token", "flows", "[]")
	first, second := s.flow(`"name":"ERP","auth":{"type":"api_key","value":"{{secret.Token}}"}`), s.Flow(s.receiver.URL+"?a={{secret.Token}}&b={{secret.Token}}")
	s.Get("/secrets").Has("data.#", "1", "data.0.flows.#.id", list(first, second), "data.0.flows.0.name", "ERP")
	s.refused(s.Do(http.MethodDelete, "/secrets/Token", ""), http.StatusConflict, "", "secret_in_use", "ERP")
	s.Patch(first, `{"auth":null}`)
	s.Do(http.MethodDelete, "/secrets/Token", "").Want(http.StatusConflict)
	s.Do(http.MethodDelete, "/flows/"+second, "").Want(http.StatusNoContent)
	s.Do(http.MethodDelete, "/secrets/Token", "").Want(http.StatusNoContent)
	s.Do(http.MethodDelete, "/secrets/Token", "").Want(http.StatusNotFound)
}

func aReplacedSecretIsUsedByTheNextAttempt(s *stage) {
	s.putSecret("key", " old\n")
	s.flow(`"auth":{"type":"api_key","value":"{{secret.key}}"}`)
	for _, want := range []string{"old", "a&b<c>;"} {
		s.Send("1")
		if got := s.receiver.Next().Header.Get("x-api-key"); got != want {
			s.t.Errorf("the key was %q, want %q", got, want)
		}
		s.putSecret("key", "a&b<c>;").Want(http.StatusOK).Has("flows.#", "1")
	}
}

func basic(credentials string) string { return base64.StdEncoding.EncodeToString([]byte(credentials)) }

func noCredentialEverComesBack(s *stage) {
	f := furnish(s)
	s.Patch(f.ids["flows"], `{"eventTypes":["other.*"]}`)
	echo := rig.NewReceiver(s.t).Answer(func(w http.ResponseWriter, r *http.Request, d rig.Delivery) {
		w.WriteHeader(http.StatusForbidden)
		_, _ = fmt.Fprint(w, d.URI, r.Header)
	})
	s.putSecret("stored", "PRIVATE-stored")
	var answers strings.Builder
	for i, c := range []struct{ url, fields, sent string }{
		{echo.URL + "?key={{secret.stored}}", `"signature":"fire","signingSecret":"PRIVATE-signing"`, "key=PRIVATE-stored"},
		{echo.URL, `"auth":{"type":"bearer","token":"PRIVATE-bearer"}`, "Bearer PRIVATE-bearer"},
		{echo.URL, `"auth":{"type":"api_key","header":"X-Shop","value":"PRIVATE-key"}`, "X-Shop:[PRIVATE-key]"},
		{echo.URL, `"auth":{"type":"basic","username":"shop","password":"PRIVATE-password"}`, basic("shop:PRIVATE-password")},
		{echo.URL, `"auth":{"type":"basic","username":"PRIVATE-name"}`, basic("PRIVATE-name:")},
		{echo.URL, `"headers":{"AUTHORIZATION":"Token PRIVATE-header","x-api-key":"PRIVATE-other"}`, "Token PRIVATE-header"},
		{strings.Replace(echo.URL, "//", "//PRIVATE-user:PRIVATE%40url@", 1), `"method":"PUT"`, basic("PRIVATE-user:PRIVATE@url")},
		{echo.URL, `"auth":{"type":"oauth2_client_credentials","tokenUrl":"` + echo.URL + `","clientId":"shop","clientSecret":"PRIVATE-client","style":"header"}`,
			basic("shop:PRIVATE-client")},
	} {
		f.ids["flows"] = s.Flow(c.url, c.fields, fmt.Sprintf(`"eventTypes":["case.%d"]`, i))
		f.ids["webhooks"], f.ids["executions"] = f.ids["flows"], s.Publish(fmt.Sprint("case.", i), "1").Text("executionIds.0")
		s.Until("/executions/"+f.ids["executions"], func(a rig.Answer) bool { return models.Status(a.Text("status")).Undelivered() })
		if all := echo.All(); !strings.Contains(fmt.Sprint(all[len(all)-1].URI, all[len(all)-1].Header), c.sent) {
			s.t.Errorf("%s did not send %s", c.fields, c.sent)
		}
		answers.WriteString(s.Post("/flows/"+f.ids["flows"]+"/test", "").Want(http.StatusOK).Body + f.everything())
		for place, text := range map[string]string{"an answer": answers.String(), "the log": s.node.Log.String(), "the database": s.dump()} {
			for _, private := range []string{"PRIVATE", c.sent} {
				if at := strings.Index(text, private); at >= 0 {
					s.t.Fatalf("%s: %s has %q", c.fields, place, text[max(at-100, 0):min(at+60, len(text))])
				}
			}
		}
	}
	s.Get("/flows/"+f.ids["flows"]).Has("auth.clientSecret", "{{secret.test_flow_clientsecret}}")
}

func aBadSecretIsRefused(s *stage) {
	s.invalid(s.putSecret("a.b", "value"), "name", "letters, digits")
	s.invalid(s.putSecret("name", " "), "value", "required")
	s.invalid(s.Do(http.MethodPut, "/secrets/name", `{"value":12}`), "value", "text")
	if a := s.Do(http.MethodPut, "/secrets/name", `{"value":"PRIVATE" "b"}`).Want(http.StatusBadRequest); strings.Contains(a.Body, "PRIVATE") {
		s.t.Errorf("the refusal quotes the value: %s", a.Body)
	}
}

func aValueThatAFlowCannotSendIsRefused(s *stage) {
	s.putSecret("token", "good")
	s.putSecret("address", s.receiver.URL)
	s.putSecret("wrapped", "PRIVATE\nrest").Want(http.StatusCreated)
	s.Flow("{{secret.address}}/{{trigger.event.id}}", `"name":"ERP","auth":{"type":"bearer","token":"{{secret.token}}"}`)
	for _, c := range []struct {
		answer       rig.Answer
		field, cause string
	}{
		{s.putSecret("token", "PRIVATE\nrest"), "value", "ERP, in its auth.token: the value of {{secret.token}} has a line break"},
		{s.putSecret("address", "PRIVATE"), "value", "http://"},
		{s.Post("/flows", s.flowJSON(`"headers":{"X-A":"{{secret.wrapped}}"}`)), "headers.X-A", "line break"},
		{s.Post("/flows", s.flowJSON(`"url":"{{secret.token}}"`)), "url", "http://"},
	} {
		if s.invalid(c.answer, c.field, c.cause); strings.Contains(c.answer.Body, "PRIVATE") {
			s.t.Errorf("the refusal quotes the value: %s", c.answer.Body)
		}
	}
	s.Send("1")
	if got := s.receiver.Next().Header.Get("Authorization"); got != "Bearer good" {
		s.t.Errorf("the flow now sends %q", got)
	}
}

// dump returns every value of every table.
func (s *stage) dump() string {
	listTables := "SELECT name FROM sqlite_master WHERE type = 'table'"
	if s.node.Storage.DatabaseURL != "" {
		listTables = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
	}
	read := func(conn *models.Conn, query string) (values []string) {
		rows, err := conn.SQLTx().QueryContext(s.t.Context(), query)
		rig.Must(s.t, err)
		defer rows.Close()
		columns, err := rows.Columns()
		rig.Must(s.t, err)
		for rows.Next() {
			row := make([]any, len(columns))
			for i := range row {
				row[i] = new([]byte)
			}
			rig.Must(s.t, rows.Scan(row...))
			for _, value := range row {
				values = append(values, string(*value.(*[]byte)))
			}
		}
		rig.Must(s.t, rows.Err())
		return values
	}
	var all []string
	rig.Must(s.t, s.node.Dispatcher.DB.Write(s.t.Context(), func(conn *models.Conn) error {
		for _, table := range read(conn, listTables) {
			all = append(all, read(conn, "SELECT * FROM "+table)...)
		}
		return nil
	}))
	dump := strings.Join(all, "\n")
	if !strings.Contains(dump, s.AccountID) {
		s.t.Fatal("the dump lacks the account")
	}
	return dump
}
