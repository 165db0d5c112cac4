package cli

import "github.com/spf13/cobra"

func (a *app) lookalikeCommands() []*cobra.Command { return nil }
