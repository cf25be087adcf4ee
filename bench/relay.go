package main

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"time"

	"github.com/gofiber/fiber/v2"

	"hookline/bench/harness"
)

// inFlight bounds the requests of the measured flow, and of the relay.
const inFlight = 256

// startRelay runs the relay in a process of its own, as Hookline has one.
func (b *bench) startRelay() *target {
	self, err := os.Executable()
	b.Must(err)
	t := b.newTarget()
	t.server = b.Start(exec.CommandContext(b.Ctx, self, "-relay-to", t.receiverURL))
	t.accounts = []harness.Account{{URL: t.server.URL}}
	return t
}

// serveRelay is the limit that Hookline is held against: it answers 202, signs
// and forwards, with the same HTTP libraries, and checks, logs and stores nothing.
func serveRelay(to string) error {
	secret, places := []byte(rand.Text()), make(chan struct{}, inFlight)
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: inFlight}}
	app := fiber.New(fiber.Config{DisableStartupMessage: true})
	app.Post("/api/v1/events", func(c *fiber.Ctx) error {
		body := bytes.Clone(c.Body())
		places <- struct{}{}
		go func() {
			if err := forward(client, to, secret, body); err != nil {
				fmt.Fprintln(os.Stderr, err)
			}
			<-places
		}()
		return c.SendStatus(fiber.StatusAccepted)
	})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	fmt.Printf("The relay is running at http://%s\n", listener.Addr())
	return app.Listener(listener)
}

func forward(client *http.Client, to string, secret, body []byte) error {
	request, err := http.NewRequest(http.MethodPost, to, bytes.NewReader(body))
	if err != nil {
		return err
	}
	timestamp, mac := strconv.FormatInt(time.Now().Unix(), 10), hmac.New(sha256.New, secret)
	mac.Write([]byte(timestamp + "."))
	mac.Write(body)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("X-Fire-Timestamp", timestamp)
	request.Header.Set("X-Fire-Signature", "v1="+hex.EncodeToString(mac.Sum(nil)))
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	return err
}
