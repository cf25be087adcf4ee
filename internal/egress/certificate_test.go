package egress

import (
	"bufio"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// issue signs a certificate for localhost, with itself if there is no issuer.
func issue(t *testing.T, name string, issuer *tls.Certificate, change func(*x509.Certificate)) *tls.Certificate {
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	c := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, DNSNames: []string{"localhost"}, NotAfter: time.Now().Add(time.Hour),
		IsCA: issuer == nil, BasicConstraintsValid: true,
	}
	if change(c); issuer == nil {
		issuer = &tls.Certificate{Leaf: c, PrivateKey: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, c, issuer.Leaf, key.Public(), issuer.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	leaf, _ := x509.ParseCertificate(der)
	return &tls.Certificate{Certificate: [][]byte{der}, Leaf: leaf, PrivateKey: key}
}

func asItIs(*x509.Certificate) {}

func TestEachFaultOfTLSHasItsOwnCause(t *testing.T) {
	ca, stranger := issue(t, "CA", nil, asItIs), issue(t, "Stranger", nil, asItIs)
	good, year := issue(t, "localhost", ca, asItIs), func(y int) time.Time { return time.Date(y, 1, 1, 0, 0, 0, 0, time.UTC) }
	with := func(change func(*x509.Certificate)) *tls.Certificate { return issue(t, "localhost", ca, change) }
	for words, c := range map[string]struct {
		certificate *tls.Certificate
		config      *tls.Config
	}{
		"<nil>":                      {good, &tls.Config{}},
		"expired at 2020-01-01":      {with(func(c *x509.Certificate) { c.NotAfter = year(2020) }), &tls.Config{}},
		"not valid until 2199-01-01": {with(func(c *x509.Certificate) { c.NotBefore, c.NotAfter = year(2199), year(2200) }), &tls.Config{}},
		"host name: shop.test.":      {with(func(c *x509.Certificate) { c.DNSNames = []string{"shop.test"} }), &tls.Config{}},
		"only as a Common Name":      {with(func(c *x509.Certificate) { c.DNSNames = nil }), &tls.Config{}},
		"not valid for a web server": {with(func(c *x509.Certificate) { c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageCodeSigning} }), &tls.Config{}},
		"signed by itself":           {stranger, &tls.Config{}},
		"If it is a private one":     {issue(t, "localhost", stranger, asItIs), &tls.Config{}},
		"serve the full chain":       {issue(t, "localhost", stranger, func(c *x509.Certificate) { c.IssuingCertificateURL = []string{"http://ca.test/"} }), &tls.Config{}},
		"older than 1.2":             {good, &tls.Config{MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11}},
		"wants a client certificate": {good, &tls.Config{ClientAuth: tls.RequireAnyClientCert}},
	} {
		server := httptest.NewUnstartedServer(http.NotFoundHandler())
		server.TLS, server.Config.ErrorLog = c.config, log.New(io.Discard, "", 0)
		server.TLS.Certificates = []tls.Certificate{*c.certificate}
		server.StartTLS()
		request := Request{URL: strings.Replace(server.URL, "127.0.0.1", "localhost", 1), TLS: TLS{CACert: toPEM("CERTIFICATE", ca.Leaf.Raw)}}
		_, err := loopbackClient(t).Send(t.Context(), request)
		if server.Close(); !strings.Contains(fmt.Sprint(err), words) || err != nil && Classify(err).Code != CodeTLS {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

// openssl runs that program in a folder. Go's own server and issuer cannot do what these tests need.
func openssl(t *testing.T, dir, args string) *exec.Cmd {
	if _, err := exec.LookPath("openssl"); err != nil && os.Getenv("HOOKLINE_TEST_NO_SKIP") == "" {
		t.Skip("openssl is not installed")
	}
	command := exec.CommandContext(t.Context(), "openssl", strings.Fields(args)...)
	command.Dir = dir
	return command
}

// renegotiating starts a TLS 1.2 server for one request, which asks for a client certificate once it has read that.
func renegotiating(t *testing.T, dir string) (url string) {
	server := openssl(t, dir, "s_server -accept 127.0.0.1:0 -naccept 1 -tls1_2 -key key -cert cert")
	commands, _ := server.StdinPipe()
	output, _ := server.StdoutPipe()
	server.Stderr = server.Stdout
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	lines := bufio.NewScanner(output)
	await := func(words string) (rest string) {
		for found := false; !found && lines.Scan(); {
			_, rest, found = strings.Cut(lines.Text(), words)
		}
		return rest
	}
	address := await("ACCEPT ")
	go func() {
		await("POST /")
		_, _ = io.WriteString(commands, "R\n")
		await("verify return:")
		_, _ = io.WriteString(commands, "HTTP/1.1 204 No Content\r\n\r\n")
	}()
	return "https://" + address
}

// The server's certificate has a negative serial number too.
func TestAServerThatRenegotiatesGetsTheClientCertificate(t *testing.T) {
	dir := t.TempDir()
	const create = "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1 -set_serial -7"
	if out, err := openssl(t, dir, create).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	ca, _ := os.ReadFile(filepath.Join(dir, "cert"))
	request := Request{Method: http.MethodPost, URL: renegotiating(t, dir), TLS: TLS{CACert: string(ca)}}
	if _, err := loopbackClient(t).Send(t.Context(), request); !strings.Contains(fmt.Sprint(err), "second handshake") {
		t.Errorf("with no certificate: got %v", err)
	}
	request.URL = renegotiating(t, dir)
	request.TLS.ClientCert, request.TLS.ClientKey = newCertificate(t)
	if got, err := loopbackClient(t).Send(t.Context(), request); got.Status != http.StatusNoContent {
		t.Errorf("got %d, %v", got.Status, err)
	}
}
