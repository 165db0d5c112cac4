package tui_test

import (
	"slices"
	"testing"

	"weir/pipeline/lab"
	"weir/store"
)

func TestTermsAreModeratedWithTheirEvidenceInView(t *testing.T) {
	d := newDesk(t, noBrowser)
	for _, host := range []string{"sbi-kyc-zarnivo.top", "sbi-login-zarnivo.xyz", "hdfc-login-quoblet.top"} {
		d.rig.Lab.Put(lab.Site{Host: host, Handler: lab.Clone(lab.Kit{Brand: "State Bank of India", OTP: true})})
		d.analyze(host)
	}
	term := d.open(80, 24)
	term.press("3")
	term.sees("CANDIDATE…*zarnivo", "In 2 suspicious sites", "sbi-login-zarnivo[.]xyz", "In 0 clean sites")
	term.press("yd")
	term.sees("Rejected “quoblet”", "Words from the addresses")
	term.press("z")
	term.selects("quoblet")
	term.press("e", wipe, "quoblets", enter)
	term.selects("quoblets")
	term.press("n", "pagamento zeta", tab, "pt", enter)
	term.sees("Added “pagamento zeta”")
	approved, err := d.Store.Terms(t.Context(), store.Approved)
	check(t, err)
	for _, want := range []string{"zarnivo", "pagamento zeta"} {
		if !slices.ContainsFunc(approved, func(term store.Term) bool { return term.Text == want }) {
			t.Errorf("%q is not among the approved: %v", want, approved)
		}
	}
}
