package cli

import "github.com/spf13/cobra"

func (a *app) pursuitCommands() []*cobra.Command { return nil }
