package signing

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"
)

const (
	standardPrefix    = "whsec_"
	standardID        = "Webhook-Id"
	standardTimestamp = "Webhook-Timestamp"
	standardSignature = "Webhook-Signature"
)

func standardKey(secret string) ([]byte, error) {
	encoded, prefixed := strings.CutPrefix(secret, standardPrefix)
	key, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "="))
	if !prefixed || err != nil || len(key) == 0 {
		return nil, errors.New("a Standard Webhooks secret is whsec_ followed by base64")
	}
	return key, nil
}

func checkStandardSecret(secret string) error {
	_, err := standardKey(secret)
	return err
}

func standardDigest(secret, id, timestamp string, body []byte) (string, error) {
	key, err := standardKey(secret)
	if err != nil {
		return "", err
	}
	return "v1," + base64.StdEncoding.EncodeToString(digest(key, id+"."+timestamp+".", body)), nil
}

func signStandard(keys []Key, m Message, h http.Header) ([]byte, error) {
	timestamp := unix(m.Now)
	signatures := make([]string, 0, 2)
	for _, key := range keys {
		signature, err := standardDigest(key.Secret, m.ID, timestamp, m.Body)
		if err != nil {
			return nil, err
		}
		signatures = append(signatures, signature)
	}
	h.Set(standardID, m.ID)
	h.Set(standardTimestamp, timestamp)
	h.Set(standardSignature, strings.Join(signatures, " "))
	return m.Body, nil
}

func verifyStandard(secret string, h http.Header, body []byte, now time.Time) ([]byte, error) {
	if err := require(h, standardSignature, standardID, standardTimestamp); err != nil {
		return nil, err
	}
	if !strings.Contains(h.Get(standardSignature), "v1,") {
		return nil, fmt.Errorf("the %s header is malformed: it must look like v1,BASE64", standardSignature)
	}
	timestamp := h.Get(standardTimestamp)
	want, err := standardDigest(secret, h.Get(standardID), timestamp, body)
	if err != nil {
		return nil, err
	}
	return accept(body, want, strings.Fields(h.Get(standardSignature)), timestamp, now)
}
