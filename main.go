// Weir is a terminal workstation for defending a few brands from phishing.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"weir/pipeline"
	"weir/ui/cli"
)

// version is set by the Makefile.
var version = "dev"

func main() {
	pipeline.RunIfChild()

	// A dropped SSH connection is as orderly an end as any. A second signal is not caught.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Main(ctx, cli.Process{
		Version: version, Args: os.Args[1:], Environ: os.Environ(),
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr,
	}))
}
