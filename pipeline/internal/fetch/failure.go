package fetch

import (
	"context"
	"errors"
	"syscall"

	"weir/pipeline/dns"
	"weir/pipeline/facts"
	"weir/pipeline/guard"
)

// Fail records in a capture why no server answered.
func Fail(c *facts.Capture, err error) { c.Failure, c.FailureKind = reason(err), kind(err) }

func reason(err error) string {
	if refusal, ok := errors.AsType[*guard.Refusal](err); ok {
		return refusal.Error()
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return "the server did not answer in time"
	}
	return err.Error()
}

func kind(err error) facts.FailureKind {
	if exit, ok := errors.AsType[*guard.ProxyError](err); ok {
		return kindThroughProxy(exit)
	}
	switch _, refused := errors.AsType[*guard.Refusal](err); {
	case refused, isLocal(err), errors.Is(err, dns.ErrServerFailure):
		return facts.FailureHindered
	case errors.Is(err, syscall.ECONNREFUSED):
		return facts.FailureClosed
	default:
		return facts.FailureSilent
	}
}

func kindThroughProxy(err *guard.ProxyError) facts.FailureKind {
	switch {
	// A refusal by our own system call is the proxy's port, not the site's.
	case isLocal(err), errors.Is(err, syscall.ECONNREFUSED), err.Declined():
		return facts.FailureHindered
	case err.Rebuffed():
		return facts.FailureClosed
	default:
		return facts.FailureSilent
	}
}

func isLocal(err error) bool {
	return errors.Is(err, syscall.ENETUNREACH) || errors.Is(err, syscall.EMFILE) || errors.Is(err, syscall.ENFILE)
}
