package orders

import (
	"hookline/dispatcher"
	"hookline/internal/problem"
	"hookline/models"
)

// snapshot is what every event emitted for an order starts from.
type snapshot struct {
	// source gives the labels: the order's latest order.completed, or failing that its latest event.
	source *models.Event
	data   object
}

func readSnapshot(conn *models.Conn, accountID, orderID string) (*snapshot, error) {
	source, err := labelEvent(conn, accountID, orderID)
	if err != nil {
		return nil, err
	}
	s := &snapshot{source: source, data: emptyObject.with("orderId", quote(orderID))}
	if source.Type != models.OrderCompleted {
		return s, nil
	}
	completed, err := conn.Event(models.OfAccount(accountID), source.ID)
	switch {
	case err != nil:
		return nil, err
	case isObject(completed.Data):
		s.data = completed.Data
	default:
		// Only an object has room for a block beside the data.
		s.data = s.data.with("snapshot", completed.Data)
	}
	return s, nil
}

// emit publishes the snapshot as an event of the type.
func (s *snapshot) emit(tx *dispatcher.Tx, eventType string) (*models.Event, error) {
	e := s.source
	return tx.Emit(e.AccountID, dispatcher.Draft{
		Type: eventType, Data: s.data, EntityID: e.EntityID, StoreCode: e.StoreCode, Vendor: e.Vendor, Channel: e.Channel,
	})
}

// add sets a block, marshalled from a struct.
func (s *snapshot) add(name string, block any) error {
	value, err := models.Marshal(block)
	s.data = s.data.with(name, value)
	return err
}

func (s *snapshot) addInvoice(conn *models.Conn, r *report) error {
	fiscal := r.document
	if r.countryCode != "" {
		fiscal = fiscal.with("countryCode", quote(r.countryCode))
	}
	s.data = s.data.with("fiscal", fiscal)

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

func (s *snapshot) addReversal(r *report) {
	s.data = s.data.with("xmlCancelamento", []byte(r.document.get("xml").Raw)).with("sefazCancellation", r.document.without("xml"))
}

func (s *snapshot) addKitchen(r *report, previous models.ReportType) error {
	return s.add("kitchen", struct {
		Status         string          `json:"status"`
		PreviousStatus models.Nullable `json:"previousStatus"`
		StationName    models.Nullable `json:"stationName"`
		OccurredAt     models.Time     `json:"occurredAt"`
	}{r.Type.Status(), models.Nullable(previous.Status()), models.Nullable(r.stationName), r.OccurredAt})
}
