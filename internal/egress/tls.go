package egress

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"strings"
)

// TLS holds a flow's client certificate and private CA, as PEM. The CA is
// trusted besides the system's.
type TLS struct {
	ClientCert, ClientKey, CACert string
	// Account is whose share of the kept clients it takes.
	Account string
}

// Check says which of clientCert, clientKey and caCert cannot be used, and why.
func (t TLS) Check() (field string, err error) {
	_, field, err = t.config()
	return field, err
}

var errNoCertificate = errors.New("it is not a PEM certificate, which starts with -----BEGIN CERTIFICATE----- on a line of its own")

func (t TLS) config() (config *tls.Config, field string, err error) {
	config = &tls.Config{MinVersion: tls.VersionTLS12, ClientSessionCache: tls.NewLRUClientSessionCache(0)}
	if t.ClientCert != "" || t.ClientKey != "" {
		pair, field, err := t.keyPair()
		if err != nil {
			return nil, field, err
		}
		// Offered whichever issuers the server lists, as curl does.
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &pair, nil }
		// IIS asks for it in a second handshake, and again for each protected path.
		config.Renegotiation = tls.RenegotiateFreelyAsClient
	}
	if t.CACert != "" {
		if config.RootCAs, err = x509.SystemCertPool(); err != nil {
			config.RootCAs = x509.NewCertPool()
		}
		if !config.RootCAs.AppendCertsFromPEM([]byte(t.CACert)) {
			return nil, "caCert", errNoCertificate
		}
	}
	return config, "", nil
}

func (t TLS) keyPair() (pair tls.Certificate, field string, err error) {
	switch {
	case t.ClientCert == "":
		return pair, "clientCert", errors.New("a client key needs its certificate")
	case !x509.NewCertPool().AppendCertsFromPEM([]byte(t.ClientCert)):
		return pair, "clientCert", errNoCertificate
	case t.ClientKey == "":
		return pair, "clientKey", errors.New("a client certificate needs its private key")
	case strings.Contains(t.ClientKey, "ENCRYPTED"):
		return pair, "clientKey", errors.New("the private key has a passphrase; export it without one")
	}
	pair, err = tls.X509KeyPair([]byte(t.ClientCert), []byte(t.ClientKey))
	switch {
	case err == nil:
		return pair, "", nil
	case strings.Contains(err.Error(), "does not match"):
		return pair, "clientKey", errors.New("the private key does not belong to the client certificate")
	}
	return pair, "clientKey", errors.New("it is not a PEM private key, which starts with a line such as -----BEGIN PRIVATE KEY-----")
}
