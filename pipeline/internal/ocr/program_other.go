//go:build !ocr && !linux

package ocr

import "syscall"

// dieWithParent has no means to do so here: an orphan ends with its one picture.
func dieWithParent() *syscall.SysProcAttr { return nil }
