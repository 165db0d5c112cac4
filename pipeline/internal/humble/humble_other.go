//go:build !linux

package humble

func demote(int) {}
