// Hookline is a self-hosted webhook delivery system.
package main

import (
	"os"

	"hookline/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
