package orders

import (
	"slices"

	"hookline/models"
)

type kitchenStep struct {
	Status string `json:"status"`
	// Rank is null for a cancellation, which is no step forward.
	Rank        *int            `json:"rank"`
	OccurredAt  models.Time     `json:"occurredAt"`
	StationName models.Nullable `json:"stationName"`
}

func newKitchenStep(r *models.Report, stationName string) kitchenStep {
	step := kitchenStep{Status: r.Type.Status(), OccurredAt: r.OccurredAt, StationName: models.Nullable(stationName)}
	if at := slices.Index(models.KindKitchen.Types(), r.Type); at >= 0 {
		step.Rank = new(at + 1)
	}
	return step
}

func (s *snapshot) addKitchen(conn *models.Conn, r *report, previous models.ReportType) error {
	earlier, err := conn.EmittingReports(r.AccountID, r.OrderID)
	if err != nil {
		return err
	}
	var history []kitchenStep
	for i := range earlier {
		if e := &earlier[i]; e.Kind == models.KindKitchen {
			block, err := emittedBlock(conn, e, "kitchen")
			if err != nil {
				return err
			}
			history = append(history, newKitchenStep(e, block.text("stationName")))
		}
	}
	step := newKitchenStep(&r.Report, r.stationName)
	return s.add("kitchen", struct {
		Status          string          `json:"status"`
		PreviousStatus  models.Nullable `json:"previousStatus"`
		StationName     models.Nullable `json:"stationName"`
		OccurredAt      models.Time     `json:"occurredAt"`
		Rank            *int            `json:"rank"`
		Source          string          `json:"source"`
		ProviderEventID models.Nullable `json:"providerEventId"`
		KDSEventLogID   string          `json:"kdsEventLogId"`
		History         []kitchenStep   `json:"history"`
	}{
		step.Status, models.Nullable(previous.Status()), step.StationName, step.OccurredAt, step.Rank,
		string(models.KindKitchen), models.Nullable(r.ProviderEventID), r.ID, append(history, step),
	})
}
