package tui_test

import (
	"slices"
	"testing"

	"weir/pipeline/lab"
	"weir/store"
)

func TestTermsAreModeratedWithTheirEvidenceInView(t *testing.T) {
	d := newDesk(t, noBrowser)
	for _, host := range []string{"sbi-kyc-lantern.top", "sbi-login-lantern.xyz", "hdfc-login-harvest.top"} {
		d.rig.Lab.Put(lab.Site{Host: host, Handler: lab.Clone(lab.Kit{Brand: "State Bank of India", OTP: true})})
		d.analyze(host)
	}
	term := d.open(80, 24)
	term.press("3")
	term.sees("CANDIDATE…*lantern", "In 2 suspicious sites", "sbi-login-lantern[.]xyz", "In 0 clean sites")
	term.press("yd")
	term.sees("Rejected “harvest”", "Words from the addresses")
	term.press("z")
	term.selects("harvest")
	term.press("e", wipe, "harvests", enter)
	term.selects("harvests")
	term.press("n", "pagamento zeta", tab, "pt", enter)
	term.sees("Added “pagamento zeta”")
	approved, err := d.Store.Terms(t.Context(), store.Approved)
	check(t, err)
	for _, want := range []string{"lantern", "pagamento zeta"} {
		if !slices.ContainsFunc(approved, func(term store.Term) bool { return term.Text == want }) {
			t.Errorf("%q is not among the approved: %v", want, approved)
		}
	}
}
