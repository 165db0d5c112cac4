package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

// workstation is what `weir` does with no command.
func (a *app) workstation(cmd *cobra.Command, _ []string) error {
	return errors.Join(cmd.Help(), errors.New("the workstation needs a terminal; over SSH, use `ssh -t`"))
}

func (a *app) workstationCommands() []*cobra.Command { return nil }
