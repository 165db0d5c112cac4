package dictionary

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"weir/pipeline/brand"
	"weir/store"
)

// Change is a term as a change left it, or as it was before it was removed.
type Change struct {
	Term
	// Undo puts back what the change replaced.
	Undo func(context.Context) error `json:"-"`
}

// Add adds a term with a status, which is approved if empty. A term that is
// there already takes the status, and the language if one is given.
func (d *Dictionary) Add(ctx context.Context, text, lang string, status store.TermStatus) (Change, error) {
	return d.change(ctx, func(e *edit) (store.Term, error) {
		t, err := newTerm(text, lang)
		if err != nil {
			return t, err
		}
		if old, err := e.find(ctx, text); err == nil {
			t.Proposed, t.Language = old.Proposed, cmp.Or(t.Language, old.Language)
		} else if !errors.Is(err, store.ErrNotFound) {
			return t, err
		}
		t.Status = cmp.Or(status, store.Approved)
		return t, e.put(ctx, t)
	})
}

// Moderate gives a term a status. For an unknown term the error is [store.ErrNotFound].
func (d *Dictionary) Moderate(ctx context.Context, text string, status store.TermStatus) (Change, error) {
	return d.change(ctx, func(e *edit) (store.Term, error) {
		t, err := e.find(ctx, text)
		if err != nil {
			return t, err
		}
		t.Status = status
		return t, e.put(ctx, t)
	})
}

// Edit changes a term's text, its language or both; an empty one is kept. The
// old text stays behind as rejected if it would otherwise come back.
func (d *Dictionary) Edit(ctx context.Context, text, newText, lang string) (Change, error) {
	return d.change(ctx, func(e *edit) (store.Term, error) {
		old, err := e.find(ctx, text)
		if err != nil {
			return old, err
		}
		t, err := newTerm(cmp.Or(newText, old.Text), cmp.Or(lang, old.Language))
		if err != nil {
			return t, err
		}
		t.Status, t.Proposed = old.Status, old.Proposed
		if t.Key == old.Key {
			return t, e.put(ctx, t)
		}
		if _, err := e.find(ctx, t.Text); !errors.Is(err, store.ErrNotFound) {
			return t, cmp.Or(err, fmt.Errorf("%q is in the dictionary already; approve or reject it instead", t.Text))
		}
		if err := e.put(ctx, t); err != nil {
			return t, err
		}
		if old.Proposed || isBuiltin(old.Key) {
			old.Status = store.Rejected
			return t, e.put(ctx, old)
		}
		return t, e.remove(ctx, old.Key)
	})
}

// Remove forgets a term. Unlike a rejected one, it may be proposed again.
func (d *Dictionary) Remove(ctx context.Context, text string) (Change, error) {
	return d.change(ctx, func(e *edit) (store.Term, error) {
		t, err := e.find(ctx, text)
		if err != nil {
			return t, err
		}
		if isBuiltin(t.Key) {
			return t, fmt.Errorf("%q is built in and cannot be removed; reject it to stop it scoring", t.Text)
		}
		return t, e.remove(ctx, t.Key)
	})
}

// The bounds of a term, in letters. A shorter one would match by chance.
const minTerm, maxTerm = 3, 60

func newTerm(text, lang string) (store.Term, error) {
	text = strings.Join(strings.Fields(norm.NFC.String(strings.ToLower(text))), " ")
	t := store.Term{Key: brand.ID(text), Text: text}
	stray := func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) && !strings.ContainsRune(" -_.'", r)
	}
	length := utf8.RuneCountInString(t.Key)
	// Two characters make a word in Chinese and Japanese.
	if len(t.Key) >= 3*length && length > 1 {
		length = max(length, minTerm)
	}
	if strings.ContainsFunc(text, stray) || length < minTerm || length > maxTerm {
		return t, fmt.Errorf("%q cannot be a term: give a word or phrase of %d to %d letters and digits", text, minTerm, maxTerm)
	}
	if lang != "" {
		base, err := language.ParseBase(strings.ToLower(lang))
		if err != nil {
			return t, fmt.Errorf("%q is not a language code: give one such as en, pt or bg", lang)
		}
		t.Language = base.String()
	}
	return t, nil
}

// edit is a transaction on the dictionary that remembers how to take itself back.
type edit struct {
	tx *store.Store
	// replaced are the rows as they were. One without a status did not exist.
	replaced []store.Term
}

func (d *Dictionary) change(ctx context.Context, apply func(*edit) (store.Term, error)) (Change, error) {
	var e edit
	var t store.Term
	err := d.db.Tx(ctx, func(tx *store.Store) (err error) {
		e = edit{tx: tx}
		t, err = apply(&e)
		return err
	})
	if err != nil {
		return Change{}, err
	}
	return Change{termOf(t), func(ctx context.Context) error {
		return d.db.Tx(ctx, func(tx *store.Store) error { return restore(ctx, tx, e.replaced) })
	}}, nil
}

func restore(ctx context.Context, tx *store.Store, rows []store.Term) (err error) {
	for _, row := range slices.Backward(rows) {
		if row.Status == "" {
			err = tx.RemoveTerm(ctx, row.Key)
		} else {
			err = tx.PutTerm(ctx, row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *edit) find(ctx context.Context, text string) (store.Term, error) {
	key := brand.ID(text)
	t, err := e.tx.Term(ctx, key)
	switch {
	case !errors.Is(err, store.ErrNotFound):
		return t, err
	case isBuiltin(key):
		return builtins()[key], nil
	default:
		return t, fmt.Errorf("the term %q was %w; `weir dictionary add` adds one", text, err)
	}
}

func (e *edit) put(ctx context.Context, t store.Term) error {
	if t.Status == store.AwaitingModeration && isBuiltin(t.Key) {
		return fmt.Errorf("%q is built in, so it is either approved or rejected", t.Text)
	}
	if err := cmp.Or(checkStatus(t.Status), e.remember(ctx, t.Key)); err != nil {
		return err
	}
	return e.tx.PutTerm(ctx, t)
}

func (e *edit) remove(ctx context.Context, key string) error {
	if err := e.remember(ctx, key); err != nil {
		return err
	}
	return e.tx.RemoveTerm(ctx, key)
}

func (e *edit) remember(ctx context.Context, key string) error {
	row, err := e.tx.Term(ctx, key)
	if errors.Is(err, store.ErrNotFound) {
		row, err = store.Term{Key: key}, nil
	}
	e.replaced = append(e.replaced, row)
	return err
}
