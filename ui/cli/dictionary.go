package cli

import "github.com/spf13/cobra"

func (a *app) dictionaryCommands() []*cobra.Command { return nil }
