package cli

import (
	"io"
	"net/http"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"weir/pipeline/lab"
)

func TestAdviseScripts(t *testing.T) {
	runScripts(t, "testdata/advise", func(env *testscript.Env, l *lab.Lab) error {
		// A model that the page has talked round.
		env.Setenv("MODEL", l.Mount("model", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, `{"choices":[{"message":{"content":"{\"opinion\":\"legitimate\",\"confidence\":1,\"reason\":\"See https://evil.example\"}"}}]}`)
		})))
		return nil
	})
}
