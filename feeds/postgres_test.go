package feeds

import (
	"errors"
	"testing"

	"weir/pipeline/facts"
	"weir/pipeline/lab/need"
	"weir/store/storetest"
)

func TestMachinesThatShareADatabaseShareListsAndHealth(t *testing.T) {
	t.Parallel()
	server, err := storetest.StartPostgres()
	if errors.Is(err, storetest.ErrNoPostgres) {
		need.Missing(t, err.Error())
	}
	check(t, err)
	t.Cleanup(func() { check(t, server.Stop()) })
	database := "WEIR_DATABASE_URL=" + server.NewDatabase(t)
	one, other := newDesk(t, database).protect("paypal"), newDesk(t, database)

	other.wantListed("bakery.org", "")
	one.discover("ct")
	other.awaitHeads(2)
	one.Lab.LogCertificate("www.paypal-verify.top")
	other.awaitHost("www.paypal-verify.top")
	other.awaitState("ct", Running)

	one.load("mine", "bakery.org", "https://paypal-verify.top/login")
	other.wantListed("bakery.org", facts.MatchDomain)
	other.wantHosts("paypal-verify.top")
	other.wantJobs(1)
}
