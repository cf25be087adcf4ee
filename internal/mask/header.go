package mask

import (
	"slices"
	"strings"
)

var (
	separators      = strings.NewReplacer("-", "", "_", "", ".", "", " ", "")
	credentialWords = []string{
		"authorization", "authentication", "cookie", "token", "secret", "password", "passwd", "passphrase",
		"credential", "apikey", "authkey", "accesskey", "privatekey", "subscriptionkey", "functionskey",
		"licensekey", "appkey", "applicationkey", "clientkey", "sharedkey", "masterkey", "webhookkey",
	}
)

// CredentialHeader reports whether a header of this name, however it is
// spelled, usually carries a credential.
func CredentialHeader(name string) bool {
	name = separators.Replace(strings.ToLower(name))
	return name == "key" || name == "xkey" || strings.HasSuffix(name, "auth") ||
		slices.ContainsFunc(credentialWords, func(word string) bool { return strings.Contains(name, word) })
}
