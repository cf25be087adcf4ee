package egress

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"hookline/internal/fair"
)

func toPEM(kind string, der []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
}

func newCertificate(t *testing.T) (cert, key string) {
	t.Helper()
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), DNSNames: []string{"client.test"}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		t.Fatal(err)
	}
	keyDER, _ := x509.MarshalPKCS8PrivateKey(private)
	return toPEM("CERTIFICATE", der), toPEM("PRIVATE KEY", keyDER)
}

func TestAPrivateCAAndAClientCertificateServeOnlyTheirOwnFlow(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, r.TLS.PeerCertificates[0].DNSNames[0])
	}))
	server.TLS = &tls.Config{ClientAuth: tls.RequireAnyClientCert, MaxVersion: tls.VersionTLS12}
	server.Config.ErrorLog, server.EnableHTTP2 = log.New(io.Discard, "", 0), true
	server.StartTLS()
	defer server.Close()
	cert, key := newCertificate(t)
	ca, client := toPEM("CERTIFICATE", server.Certificate().Raw), loopbackClient(t)

	if got, err := client.Send(t.Context(), Request{URL: server.URL, TLS: TLS{cert, key, ca, ""}}); err != nil || string(got.Body) != "client.test" {
		t.Fatalf("got %s, %v", got.Body, err)
	}
	for words, request := range map[string]Request{
		"trusted authority":         {URL: server.URL},
		"refused the secure":        {URL: server.URL, TLS: TLS{CACert: ca}},
		"another host name":         {URL: strings.Replace(server.URL, "127.0.0.1", "localhost", 1), TLS: TLS{cert, key, ca, ""}},
		"tls.caCert cannot be used": {URL: server.URL, TLS: TLS{CACert: "nonsense"}},
	} {
		if _, err := client.Send(t.Context(), request); err == nil || Classify(err).Code != CodeTLS || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestCheckNamesTheFieldWithBadPEM(t *testing.T) {
	cert, key := newCertificate(t)
	_, otherKey := newCertificate(t)
	for _, c := range []struct {
		tls         TLS
		field, want string
	}{
		{TLS{}, "", "<nil>"},
		{TLS{strings.ReplaceAll(cert, "\n", "\r\n"), key, cert, ""}, "", "<nil>"},
		{TLS{ClientCert: cert}, "clientKey", "needs its private key"},
		{TLS{ClientKey: key}, "clientCert", "needs its certificate"},
		{TLS{key, cert, "", ""}, "clientCert", "not a PEM certificate"},
		{TLS{cert, "nonsense", "", ""}, "clientKey", "not a PEM private key"},
		{TLS{cert, otherKey, "", ""}, "clientKey", "does not belong"},
		{TLS{cert, toPEM("ENCRYPTED PRIVATE KEY", nil), "", ""}, "clientKey", "passphrase"},
		{TLS{CACert: key}, "caCert", "not a PEM certificate"},
	} {
		if field, err := c.tls.Check(); field != c.field || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %s: %v, want %s: %s", field, err, c.field, c.want)
		}
	}
}

func TestAnAccountWithEndlessCertificatesPushesOutOnlyItsOwn(t *testing.T) {
	client := loopbackClient(t)
	cert, key := newCertificate(t)
	transport := func(account string, n int) *route {
		transport, err := client.route(TLS{ClientCert: cert + strings.Repeat("\n", n), ClientKey: key, Account: account})
		if err != nil {
			t.Fatal(err)
		}
		return transport
	}
	modest, first := transport("modest", 0), transport("endless", 0)
	for i := range fair.TLSBytes / routeBytes {
		transport("endless", i+1)
	}
	if transport("modest", 0) != modest || transport("endless", 0) == first {
		t.Error("the wrong account made room")
	}
}
