package circuit

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

// use reports whether the breaker let a use through. An empty subject stands for success.
func use(b *Board, name, subject string) bool {
	pass, err := b.Enter(name)
	if err != nil {
		return !errors.Is(err, ErrResting)
	}
	defer pass.Close()
	if pass.Succeeded(); subject != "" {
		pass.Failed(subject, errors.New("no answer"))
	}
	return true
}

func TestABreakerRestsTriesOnceAndRecovers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, began := NewBoard(2, time.Minute, time.Now), time.Now()
		use(b, "ill", "a")
		use(b, "ill", "b")
		if use(b, "ill", "") || !use(b, "well", "") {
			t.Fatal("exactly the failing one should rest")
		}
		want := State{Name: "ill", Resting: true, Failures: 2, Since: began, Error: "no answer"}
		if got := b.Failing(); len(got) != 1 || got[0] != want {
			t.Errorf("Failing = %+v", got)
		}

		time.Sleep(time.Minute + time.Second)
		if !use(b, "ill", "c") || use(b, "ill", "") {
			t.Fatal("a failed trial should start another rest")
		}
		time.Sleep(time.Minute + time.Second)
		if !use(b, "ill", "") || len(b.Failing()) != 0 {
			t.Errorf("after a good trial: %+v", b.Failing())
		}
	})
}

func TestOneSubjectCannotOpenABreaker(t *testing.T) {
	b := NewBoard(2, time.Hour, time.Now)
	for range 10 {
		if !use(b, "registry", "awkward.example") {
			t.Fatal("one site's failures opened the breaker")
		}
	}
}
