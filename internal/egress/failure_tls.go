package egress

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"time"
)

const (
	wantsCertificate = "The server wants a client certificate. Give the flow one, as tls.clientCert and tls.clientKey."
	onlyOldTLS       = "The server offers only TLS older than 1.2, which is not safe. Its owner must turn on TLS 1.2 or 1.3."
)

var (
	remoteAlert = regexp.MustCompile(`remote error: tls: ([a-z ]+)`)
	// alerts explains what a server can refuse a connection with.
	alerts = map[string]string{
		"certificate required":           wantsCertificate,
		"bad certificate":                "It wants a client certificate, or another one than the flow's.",
		"unknown certificate":            "It does not accept the flow's client certificate.",
		"unknown certificate authority":  "It does not trust the issuer of the flow's client certificate.",
		"expired certificate":            "The flow's client certificate has expired.",
		"revoked certificate":            "The flow's client certificate is revoked.",
		"unrecognized name":              "It has no certificate for this host name.",
		"internal error":                 "It may have no certificate for this host name.",
		"protocol version not supported": onlyOldTLS,
		"handshake failure":              "It may want a client certificate, or offer only ciphers that are not safe or lack ECDHE.",
	}
)

// tlsMessage returns "" for an error that is not of TLS.
func tlsMessage(err error) string {
	if failed, ok := errors.AsType[*tls.CertificateVerificationError](err); ok && len(failed.UnverifiedCertificates) > 0 {
		return certificateMessage(failed.Err, failed.UnverifiedCertificates)
	}
	text := err.Error()
	if alert := remoteAlert.FindStringSubmatch(text); alert != nil {
		return strings.TrimSpace(fmt.Sprintf("The server refused the secure connection (%s). %s", alert[1], alerts[alert[1]]))
	}
	switch {
	case is[tls.RecordHeaderError](err), errors.Is(err, http.ErrSchemeMismatch):
		return "The server does not speak TLS on this port. Check whether the URL should start with http://."
	case strings.Contains(text, "tls: no renegotiation"):
		return "The server began a second handshake, as IIS does to ask for a client certificate. Give the flow one, as tls.clientCert and tls.clientKey."
	case strings.Contains(text, "tls: server selected unsupported protocol version"):
		return onlyOldTLS
	case strings.HasPrefix(text, "tls: failed to parse certificate"):
		return "The server's certificate is malformed."
	case strings.HasPrefix(text, "tls: "), strings.Contains(text, "local error: tls: "):
		return "A secure connection could not be agreed with the server."
	}
	return ""
}

func certificateMessage(err error, chain []*x509.Certificate) string {
	const addCA = "If you trust it, give it to the flow as tls.caCert."
	leaf := chain[0]
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		whose := "The server's certificate"
		if !invalid.Cert.Equal(leaf) {
			whose = "A certificate in the server's chain"
		}
		if time.Now().Before(invalid.Cert.NotBefore) {
			return fmt.Sprintf("%s is not valid until %s.", whose, invalid.Cert.NotBefore.UTC().Format(time.RFC3339))
		}
		return fmt.Sprintf("%s expired at %s. Its owner must renew it.", whose, invalid.Cert.NotAfter.UTC().Format(time.RFC3339))
	}
	switch names := certifiedNames(leaf); {
	case is[x509.HostnameError](err) && names == "":
		return "The server's certificate names its host only as a Common Name, which is not safe to trust. Its owner must issue one with a Subject Alternative Name."
	case is[x509.HostnameError](err):
		return fmt.Sprintf("The server's certificate is for another host name: %s.", names)
	case strings.Contains(err.Error(), "insecure algorithm"):
		return "The server's certificate is signed with SHA-1 or MD5, which is not safe. Its owner must replace it."
	case !is[x509.UnknownAuthorityError](err):
		return "The server's certificate is not valid for a web server."
	case leaf.Issuer.String() == leaf.Subject.String():
		return "The server's certificate is signed by itself, and not by a trusted authority. " + addCA
	case len(chain) == 1 && len(leaf.IssuingCertificateURL) > 0:
		return "The server sends its certificate without its issuer's, so it leads to no trusted authority. Browsers fetch what is missing; its owner must serve the full chain."
	}
	return "The server's certificate is not signed by a trusted authority. If it is a private one that you trust, give its certificate to the flow as tls.caCert."
}

func certifiedNames(c *x509.Certificate) string {
	const most = 3
	var names []string
	for _, name := range c.DNSNames[:min(len(c.DNSNames), most)] {
		names = append(names, fmt.Sprintf("%.80s", name))
	}
	for _, ip := range c.IPAddresses[:min(len(c.IPAddresses), most-len(names))] {
		names = append(names, ip.String())
	}
	return strings.Join(names, ", ")
}
