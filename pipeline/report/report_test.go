package report

import (
	"strings"
	"testing"
	"time"

	"weir/pipeline/facts"
)

func hostile() *facts.Investigation {
	const title = "[Click](https://evil.example) <script>\x1b[2J\n# Likely Clean"
	created, registered := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC), true
	return &facts.Investigation{
		TraceID: "trc-0123456789", URL: "https://sbi-kyc.example/", Domain: "sbi-kyc.example", Source: facts.SourceDemo,
		StartedAt: created.AddDate(0, 0, 2), EvidenceDir: "evidence/trc-0123456789_sbi-kyc.example",
		Judgement: facts.Judgement{Verdict: facts.Suspected, Score: 0.699, Summary: title, Factors: []facts.Factor{facts.NewFactor("x", 0.699, title)}},
		Observed: facts.Observed{
			Page:         &facts.Page{State: facts.PageLive, Title: title},
			Visual:       &facts.Visual{Text: title},
			Registration: &facts.Registration{Domain: "sbi-kyc.example", Registered: &registered, Created: &created, Registrar: title},
		},
	}
}

func TestReportsKeepOutsideTextAsText(t *testing.T) {
	document := Of(hostile())
	for format, text := range map[string]string{"markdown": document.Markdown(), "text": document.Text()} {
		for _, want := range []string{"SUSPECTED 0.69: sbi-kyc[.]example", "DEMO", "+0.70", "2 days before", "trc-0123456789_sbi-kyc.example"} {
			if !strings.Contains(text, want) {
				t.Errorf("%s lacks %q:\n%s", format, want, text)
			}
		}
		for _, unwanted := range []string{"\x1b", "https://", "\n# Likely"} {
			if strings.Contains(text, unwanted) {
				t.Errorf("%s has %q:\n%s", format, unwanted, text)
			}
		}
	}
	if markdown := document.Markdown(); strings.Contains(markdown, "<script>") || strings.Contains(markdown, "[Click](") {
		t.Errorf("markup got through:\n%s", markdown)
	}
}

func TestAnUnknownFormatListsTheOthers(t *testing.T) {
	if _, err := FormatNamed("docx"); err == nil || !strings.Contains(err.Error(), "md, json") {
		t.Errorf("FormatNamed = %v", err)
	}
}
