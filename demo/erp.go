package demo

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"
)

// erpFlow looks a customer up, creates one if there is none, and sends the sale.
//
//go:embed erp_flow.json
var erpFlow string

// erpSale is the body of its last request. It stands apart because the editor shows it with the indentation that it has.
//
//go:embed erp_sale.json
var erpSale string

// erp is an accounting system that takes a sale only for a customer whom it knows.
type erp struct {
	mu sync.Mutex
	// customers has each one's number, from 1, by email address.
	customers map[string]int
	sales     int
}

// addERP serves the ERP, and makes the flow that sends to it.
func (m *Demo) addERP(ctx context.Context, mux *http.ServeMux) error {
	e := &erp{customers: map[string]int{}}
	mux.HandleFunc("GET /erp/customers/{email}", e.findCustomer)
	mux.HandleFunc("POST /erp/customers", e.createCustomer)
	mux.Handle("POST /erp/sales", newUnreliable(http.HandlerFunc(e.takeSale), "The books are locked for a backup. Try again later.",
		0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0))
	flow, err := sjson.Set(strings.ReplaceAll(erpFlow, "OUTSIDE", m.outsideURL), "steps.1.body", strings.TrimSpace(erpSale))
	if err != nil {
		return err
	}
	return m.api.post(ctx, "/flows", flow, http.StatusCreated)
}

func (e *erp) findCustomer(w http.ResponseWriter, r *http.Request) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if number := e.customers[r.PathValue("email")]; number != 0 {
		answer(w, http.StatusOK, fmt.Sprintf(`{"customer":{"id":%d}}`, number))
		return
	}
	answer(w, http.StatusNotFound, `{"error":"No customer has that address."}`)
}

func (e *erp) createCustomer(w http.ResponseWriter, r *http.Request) {
	email := readJSON(r).Get("email").Str
	if email == "" {
		answer(w, http.StatusUnprocessableEntity, `{"error":"A customer needs an email address."}`)
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	// Two orders of one new customer may both have been told that there is none.
	if e.customers[email] == 0 {
		e.customers[email] = len(e.customers) + 1
	}
	answer(w, http.StatusCreated, fmt.Sprintf(`{"id":%d}`, e.customers[email]))
}

func (e *erp) takeSale(w http.ResponseWriter, r *http.Request) {
	sale := readJSON(r)
	customer, rows, cents := int(sale.Get("customer").Int()), sale.Get("rows").Array(), sale.Get("serviceCents").Int()
	for _, row := range rows {
		cents += row.Get("qty").Int() * row.Get("priceCents").Int()
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	switch {
	case customer < 1 || customer > len(e.customers):
		answer(w, http.StatusUnprocessableEntity, `{"error":"The sale names no known customer."}`)
	case len(rows) == 0 || cents != sale.Get("totalCents").Int():
		answer(w, http.StatusUnprocessableEntity, `{"error":"The rows do not add up to the total."}`)
	default:
		e.sales++
		answer(w, http.StatusCreated, fmt.Sprintf(`{"sale":%d,"customer":%d,"rows":%d,"totalCents":%d}`, e.sales, customer, len(rows), cents))
	}
}

func readJSON(r *http.Request) gjson.Result {
	body, _ := io.ReadAll(r.Body) // a broken body is refused for what it lacks
	return gjson.ParseBytes(body)
}
