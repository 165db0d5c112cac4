package mail

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/textproto"
)

// Failure is why a message was not, or may not have been, accepted.
type Failure struct {
	// MaybeSent is set when the whole message went out and no answer came back.
	// Otherwise it was certainly not sent, and sending again repeats nothing.
	MaybeSent bool
	// Permanent is set when trying again, with nothing changed, would fail again.
	Permanent bool
	cause     error
}

func (f *Failure) Error() string {
	if f.MaybeSent {
		return "the mail may have been sent, but that was not confirmed: " + f.cause.Error()
	}
	return "the mail was not sent: " + f.cause.Error()
}

func (f *Failure) Unwrap() error { return f.cause }

// MaybeSent reports whether a message may have been delivered despite err.
func MaybeSent(err error) bool {
	f, ok := errors.AsType[*Failure](err)
	return ok && f.MaybeSent
}

// Permanent reports whether err would come back on every further try.
func Permanent(err error) bool {
	f, ok := errors.AsType[*Failure](err)
	return ok && f.Permanent
}

// mismatch is a way in which the server and the settings do not fit.
type mismatch string

func (m mismatch) Error() string { return string(m) }

func (s *Sender) failure(ctx context.Context, err error, ended bool) *Failure {
	reply, answered := errors.AsType[*textproto.Error](err)
	_, misfit := errors.AsType[mismatch](err)
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		misfit, err = true, fmt.Errorf("%w; ca_file adds an authority to trust", err)
	} else if _, notTLS := errors.AsType[tls.RecordHeaderError](err); notTLS {
		misfit, err = true, errors.New("it does not start with TLS; set mail.security to starttls")
	} else if !answered && ctx.Err() != nil {
		err = ctx.Err() // The error in hand only says that we closed the connection.
	}
	return &Failure{
		MaybeSent: ended && !answered,
		Permanent: misfit || answered && reply.Code >= 500,
		cause:     fmt.Errorf("SMTP server %s: %w", s.settings.Server, err),
	}
}
