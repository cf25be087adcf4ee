package dispatcher

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"
	"unsafe"

	"github.com/tidwall/gjson"

	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

// Draft is an event as its publisher gives it.
type Draft struct {
	Type string
	// Data is JSON that has passed input.JSON. It must not change afterwards.
	Data []byte
	// Empty labels take their defaults from Data and from the store.
	StoreCode, Vendor, Channel, EntityID string
	IdempotencyKey                       string
}

// Check trims the draft's labels, and refuses what a publisher may not send.
func (d *Draft) Check() (err error) {
	d.Type = input.Trim(d.Type)
	if err := models.CheckPublishedType("type", d.Type); err != nil {
		return err
	}
	if len(d.Data) == 0 {
		return problem.Invalid("data", "data is required. It may be any JSON value.")
	}
	if err := CheckDataSize(d.Data); err != nil {
		return err
	}
	for _, label := range []struct {
		field string
		value *string
	}{
		{"storeCode", &d.StoreCode}, {"vendor", &d.Vendor}, {"channel", &d.Channel},
		{"entityId", &d.EntityID}, {"idempotencyKey", &d.IdempotencyKey},
	} {
		if *label.value, err = input.Line(label.field, *label.value, models.MaxLabelLength); err != nil {
			return err
		}
	}
	return nil
}

// CheckDataSize refuses more data than an event may have.
func CheckDataSize(data []byte) error {
	if len(data) > input.MaxEvent {
		return problem.TooLarge("data has %d bytes, and an event may have at most 1 MiB (%d bytes).", len(data), input.MaxEvent).At("data")
	}
	return nil
}

// event fills in the defaults that come from the data.
func (d *Draft) event(accountID string, origin models.Origin, now models.Time) *models.Event {
	e := &models.Event{
		ID: now.NewID(), AccountID: accountID, Type: d.Type, Origin: origin, CreatedAt: now, Data: d.Data,
		StoreCode: d.StoreCode, Vendor: d.Vendor, Channel: d.Channel, EntityID: input.ID(d.EntityID), IdempotencyKey: d.IdempotencyKey,
	}
	// The data never changes and label copies what it keeps, so no copy is needed.
	data := unsafe.String(unsafe.SliceData(d.Data), len(d.Data))
	orderID := input.ID(label(data, "orderId"))
	if e.EntityID == "" {
		e.EntityID = orderID
	}
	if orderID != e.EntityID {
		e.OrderRef = orderID
	}
	if e.StoreCode == "" {
		e.StoreCode = label(data, "store.code")
	}
	if e.Channel == "" {
		e.Channel = label(data, "channel.code")
	}
	if d.IdempotencyKey != "" {
		e.Fingerprint = d.fingerprint()
	}
	return e
}

// label reads a default from the data: text, or a number's digits. Data may be any
// JSON, so a value that cannot be a label is passed over and not refused.
func label(data, path string) string {
	var text string
	switch value := gjson.Get(data, path); value.Type {
	case gjson.String:
		text = value.Str
	case gjson.Number:
		text = input.Digits(value.Raw)
	}
	text, err := input.Line(path, text, models.MaxLabelLength)
	if err != nil {
		return ""
	}
	return strings.Clone(text)
}

func (d *Draft) fingerprint() string {
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%q %q %q %q %q ", d.Type, d.StoreCode, d.Vendor, d.Channel, input.ID(d.EntityID))
	hash.Write(d.Data)
	return hex.EncodeToString(hash.Sum(nil)[:16])
}
