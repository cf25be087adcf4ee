package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"hookline/cli"
	"hookline/demo"
	"hookline/e2e/browser"
	"hookline/internal/clock"
	"hookline/internal/pgtest"
)

const folder = "docs/images"

func main() {
	r, done := &run{}, make(chan struct{})
	go func() {
		defer close(done)
		photograph(r)
	}()
	<-done
	for _, cleanup := range slices.Backward(r.cleanups) {
		cleanup()
	}
	if r.failed {
		os.Exit(1)
	}
}

func photograph(r *run) {
	if pgtest.Chromium() == "" {
		r.Fatalf("Chromium is not installed")
	}
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "hookline-screenshots-")
	r.must(err)
	r.Cleanup(func() { _ = os.RemoveAll(dir) })

	settings := cli.DefaultSettings()
	settings.Listen, settings.AllowNetwork = "127.0.0.1:0", []string{"127.0.0.1"}
	server, err := cli.StartServer(ctx, cli.Storage{DataDir: dir}, settings, &clock.Clock{}, slog.New(slog.DiscardHandler))
	r.must(err)
	r.Cleanup(func() { _ = server.Stop() })
	merchant, err := demo.Start(ctx, server.Dispatcher, server.App.Orders, server.URL.String())
	r.must(err)
	r.Cleanup(func() { _ = merchant.Stop() })
	// A flow's health is otherwise judged only some seconds from now.
	r.must(server.Dispatcher.Sweep(ctx))

	r.must(os.MkdirAll(folder, 0o755))
	tab := browser.Launch(r, server.URL.String())
	tab.SignIn(merchant.Users[0].Email, merchant.Password)
	shoot := func(name string) {
		tab.Screenshot(filepath.Join(folder, name), browser.Desktop, browser.Light)
		fmt.Println("Wrote", filepath.Join(folder, name))
	}
	shoot("overview.png")
	open := func(list, row string) {
		tab.Open(list)
		tab.Open(browser.Eval[string](tab, `[...document.querySelectorAll("tr, li")].find((e) => e.querySelector(".row-link") && `+row+`).querySelector(".row-link").href`))
	}
	const isSales = `e.innerText.includes("Sales to the ERP")`
	open("/executions?status=dead-letter", "!"+isSales)
	shoot("execution.png")
	open("/executions?status=dead-letter", isSales)
	shoot("steps.png")

	tab.Open("/flows/new")
	tab.Fill("url", "https://books.example.com/sales")
	tab.Fill("name", "Sales to accounting")
	tab.Click("[name=sends][value=json]")
	tab.Await("Paste an example")
	tab.Fill("map.example", `{"date": "2026-12-31", "totalCents": 1250, "rows": [{"sku": "A1", "qty": 2, "price": 6.25}]}`)
	tab.Click(`[value="map.example"]`)
	tab.Await("One row for each item")
	// The picture is of the whole page, which is cut down to the mapper and the preview.
	browser.Eval[int](tab, `[...document.querySelectorAll(".recipes, #one-request > .stack > :not(#part-What-it-sends), #more-presets, .editor-bar")].map((e) => e.hidden = true).length`)
	shoot("editor.png")
}

// run is a browser.Reporter that ends as a test does: Fatalf stops its goroutine, and the cleanups still run.
type run struct {
	cleanups []func()
	failed   bool
}

func (r *run) Helper() {}

func (r *run) Cleanup(cleanup func()) { r.cleanups = append(r.cleanups, cleanup) }

func (r *run) Errorf(format string, args ...any) {
	r.failed = true
	fmt.Fprintf(os.Stderr, "screenshots: "+format+"\n", args...)
}

func (r *run) Fatalf(format string, args ...any) {
	r.Errorf(format, args...)
	runtime.Goexit()
}

func (r *run) must(err error) {
	if err != nil {
		r.Fatalf("%v", err)
	}
}
