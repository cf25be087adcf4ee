package orders

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"hookline/internal/problem"
	"hookline/models"
)

// authorityFields are the names that a fiscal report may carry at its root, each with its place in the block authority.
var authorityFields = [][2]string{
	{"documentType", "documentType"}, {"docSubtype", "docSubtype"}, {"documentNumber", "documentNumber"},
	{"issuedAt", "issuedAt"}, {"authorizedAt", "authorizedAt"}, {"cancelledAt", "cancelledAt"},
	{"authorizationMode", "authorizationMode"}, {"providerDocId", "providerDocId"}, {"pdfUrl", "pdfUrl"}, {"xmlUrl", "xmlUrl"}, {"graphic", "graphic"},
	{"totalAmount", "amounts.total"}, {"taxAmount", "amounts.tax"}, {"currencyCode", "amounts.currencyCode"},
	{"provider", "providerIdentity"}, {"metadata", "providerMetadata"},
}

// readAuthority passes on a report's root fields as they are, whatever they hold.
func readAuthority(body []byte) object {
	// Each place is written once, since a write copies the object and a name may come any number of times.
	var places []string
	values := map[string]string{}
	for key, value := range gjson.ParseBytes(body).ForEach {
		at := slices.IndexFunc(authorityFields, func(f [2]string) bool { return strings.EqualFold(f[0], key.Str) })
		if at < 0 {
			continue
		}
		place := authorityFields[at][1]
		if values[place] == "" {
			places = append(places, place)
		}
		values[place] = value.Raw
	}
	authority := emptyObject
	for _, place := range places {
		authority = authority.with(place, []byte(values[place]))
	}
	return authority
}

// withOutcome adds what a biller has reported to a block, but changes no field of the biller's own.
func (o object) withOutcome(r *report, authority object) object {
	occurredAt, _ := models.Marshal(r.OccurredAt) // a time always marshals
	return o.withDefault("status", quote(r.Type.Status())).withDefault("occurredAt", occurredAt).withDefault("authority", authority)
}

func (s *snapshot) addInvoice(conn *models.Conn, r *report) error {
	fiscal := r.document
	if r.countryCode != "" {
		fiscal = fiscal.with("countryCode", quote(r.countryCode))
	} else if r.country != "" {
		fiscal = fiscal.withDefault("countryCode", quote(r.country))
	}
	s.data = s.data.with("fiscal", fiscal.withOutcome(r, r.authority))

	store, err := conn.Store(s.source.AccountID, s.source.StoreCode)
	if problem.IsNotFound(err) {
		return nil
	}
	if err != nil || len(store.FiscalConfig) == 0 {
		return err
	}
	block := object(s.data.get("store").Raw)
	if !isObject(block) {
		block = emptyObject.with("code", quote(store.Code))
	}
	s.data = s.data.with("store", block.with("storeFiscalConfig", store.FiscalConfig))
	return nil
}

// addReversal repeats the cancellation that the report is on. Its authority is the invoice's, under what the reversal says.
func (s *snapshot) addReversal(conn *models.Conn, r *report, on *models.Event) error {
	authority, err := invoiceAuthority(conn, r.AccountID, r.OrderID)
	if err != nil {
		return err
	}
	document := authority.object("countryData").under(r.document)
	if authority = authority.under(r.authority); len(document) > len(emptyObject) {
		authority = authority.with("countryData", document)
	}
	cancellation := object(on.Data).object("cancellation").with("fiscal", emptyObject.withOutcome(r, authority))
	s.data = s.data.with("xmlCancelamento", []byte(r.document.get("xml").Raw)).with("sefazCancellation", r.document.without("xml")).with("cancellation", cancellation)
	return nil
}

// invoiceAuthority reads back that block of an order's invoice. It is empty once the event is gone.
func invoiceAuthority(conn *models.Conn, accountID, orderID string) (object, error) {
	reports, err := conn.EmittingReports(accountID, orderID)
	at := slices.IndexFunc(reports, func(r models.Report) bool { return r.Type == models.FiscalAuthorized })
	if err != nil || at < 0 {
		return emptyObject, err
	}
	fiscal, err := emittedBlock(conn, &reports[at], "fiscal")
	if authority := fiscal.get("authority"); authority.IsObject() {
		return object(authority.Raw), err
	}
	// The biller's document took the name, or the event is of release 0.1.
	if document := fiscal.without("countryCode"); len(document) > len(emptyObject) {
		return emptyObject.with("countryData", document), err
	}
	return emptyObject, err
}

// emittedBlock reads a block of the event that a report led to.
func emittedBlock(conn *models.Conn, r *models.Report, name string) (object, error) {
	event, err := conn.Event(models.OfAccount(r.AccountID), r.EmittedEventID)
	if problem.IsNotFound(err) {
		return emptyObject, nil
	}
	if err != nil {
		return emptyObject, err
	}
	return object(event.Data).object(name), nil
}
