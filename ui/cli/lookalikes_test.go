package cli

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"weir/pipeline/lab"
)

func TestLookalikeAndDictionaryScripts(t *testing.T) {
	runScripts(t, "testdata/words", func(_ *testscript.Env, l *lab.Lab) error {
		l.Put(lab.Site{Host: "acm.com", Handler: lab.Parked()})
		l.Put(lab.Site{Host: "ace.com", ServFail: true})
		l.Put(lab.Site{Host: "ngrok.io", Handler: lab.Parked(), Wildcard: true})
		l.Put(lab.Site{Host: "paypal-regularizareimediato.top", Handler: lab.Clone(lab.Kit{Brand: "PayPal"})})
		return nil
	})
}
