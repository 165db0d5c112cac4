package cli

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"weir/pipeline/lab"
)

func TestDiscoveryScripts(t *testing.T) {
	runScripts(t, "testdata/discovery", func(_ *testscript.Env, l *lab.Lab) error {
		l.LogCertificate(lab.SBIClone, "gone."+lab.SBIClone)
		l.PublishList("spam404", "bakery.org", "paypal-verify.top")
		l.PublishList("kadhosts", "<html>")
		return nil
	})
}
