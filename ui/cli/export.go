package cli

import "github.com/spf13/cobra"

func (a *app) outreachCommands() []*cobra.Command { return nil }
