package mail_test

import (
	"bytes"
	"context"
	"crypto/x509"
	"errors"
	netmail "net/mail"
	"slices"
	"strings"
	"testing"

	"weir/pipeline/lab"
	"weir/pipeline/lab/rig"
	"weir/watchlist/mail"
)

const message = "Subject: Hello\r\n\r\nA line.\r\n.\r\n.A line after a lone dot.\r\n"

func start(t *testing.T, options lab.MailOptions, variables ...string) (*lab.MailServer, *rig.Rig, *mail.Sender) {
	t.Helper()
	l, err := lab.Start(lab.Options{Empty: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { l.Close() })
	server, err := l.StartMail(options)
	if err != nil {
		t.Fatal(err)
	}
	r := rig.New(t, append(server.Env(), variables...)...)
	return server, r, mail.New(r.Settings.Mail, r.Authorities)
}

func TestAMessageArrivesUnchanged(t *testing.T) {
	for _, security := range []string{"", "starttls", "tls"} {
		t.Run("security "+security, func(t *testing.T) {
			server, _, sender := start(t, lab.MailOptions{Security: security, Username: "soc", Password: "hunter2"})
			if err := sender.Send(t.Context(), []string{"Abuse Desk <abuse@host.example>", "b@host.example"}, []byte(message)); err != nil {
				t.Fatal(err)
			}
			got := server.Received()
			if len(got) != 1 || string(got[0].Data) != message || got[0].From != "soc@defender.example" ||
				!slices.Equal(got[0].To, []string{"abuse@host.example", "b@host.example"}) || got[0].Encrypted != (security != "") {
				t.Errorf("received %+v", got)
			}
		})
	}
}

func TestAFailureSaysWhetherTheMessageMayHaveGone(t *testing.T) {
	server, _, sender := start(t, lab.MailOptions{})
	for fault, want := range map[lab.MailFault]struct{ maybeSent, permanent bool }{
		lab.MailDeferred: {}, lab.MailDropped: {}, lab.MailRejected: {permanent: true}, lab.MailUnconfirmed: {maybeSent: true},
	} {
		before := len(server.Received())
		server.Fail(fault)
		err := sender.Send(t.Context(), []string{"abuse@host.example"}, []byte(message))
		arrived := len(server.Received()) > before
		if err == nil || mail.MaybeSent(err) != want.maybeSent || mail.Permanent(err) != want.permanent || arrived != want.maybeSent {
			t.Errorf("fault %d: arrived %t, error %v", fault, arrived, err)
		}
	}
}

func TestStoppingWhileTheServerIsSilentLeavesADoubt(t *testing.T) {
	server, _, sender := start(t, lab.MailOptions{})
	server.Fail(lab.MailStalled)
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		defer stop()
		_, _ = server.Await(ctx, 1)
	}()
	if err := sender.Send(ctx, []string{"abuse@host.example"}, []byte(message)); !mail.MaybeSent(err) || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestWrongSettingsSendNothingAndSayWhatToChange(t *testing.T) {
	for hint, c := range map[string]struct {
		server   lab.MailOptions
		variable string
	}{
		"does not offer STARTTLS": {lab.MailOptions{}, "WEIR_SMTP_SECURITY=starttls"},
		"does not start with TLS": {lab.MailOptions{}, "WEIR_SMTP_SECURITY=tls"},
		"mail.password":           {lab.MailOptions{Security: "tls", Username: "soc", Password: "right"}, "WEIR_SMTP_PASSWORD=hunter2"},
		"no way to log in":        {lab.MailOptions{Security: "starttls", Username: "soc", Password: "hunter2"}, "WEIR_SMTP_SECURITY=none"},
		"set mail.server":         {lab.MailOptions{}, "WEIR_SMTP_SERVER="},
	} {
		server, _, sender := start(t, c.server, c.variable)
		err := sender.Send(t.Context(), []string{"abuse@host.example"}, []byte(message))
		if !mail.Permanent(err) || !strings.Contains(err.Error(), hint) || strings.Contains(err.Error(), "hunter2") || len(server.Received()) > 0 {
			t.Errorf("want a failure that says %q, got %v", hint, err)
		}
	}
}

func TestAServerThatIsNotTrustedIsSentNothing(t *testing.T) {
	server, r, _ := start(t, lab.MailOptions{Security: "starttls"})
	sender := mail.New(r.Settings.Mail, func() (*x509.CertPool, error) { return x509.NewCertPool(), nil })
	err := sender.Send(t.Context(), []string{"abuse@host.example"}, []byte(message))
	if !mail.Permanent(err) || !strings.Contains(err.Error(), "ca_file") || len(server.Received()) > 0 {
		t.Errorf("got %v", err)
	}
}

func TestOutsideTextAddsNoHeaderAndNoRecipient(t *testing.T) {
	server, r, sender := start(t, lab.MailOptions{})
	if err := sender.Send(t.Context(), []string{"a@host.example>\r\nRCPT TO:<b@host.example"}, []byte(message)); !mail.Permanent(err) {
		t.Errorf("got %v", err)
	}
	letter := mail.Letter{ID: "one", Date: r.Now(), To: []string{"a@host.example"}, Subject: "Hi\r\nBcc: b@host.example", Text: "Body"}
	if err := sender.Post(t.Context(), letter); err != nil {
		t.Fatal(err)
	}
	got, err := netmail.ReadMessage(bytes.NewReader(server.Received()[0].Data))
	if err != nil || got.Header.Get("Bcc") != "" || got.Header.Get("Message-ID") != "<one@defender.example>" {
		t.Errorf("got %+v, %v", got, err)
	}
}
