package lookalike

import "unicode/utf8"

// The parameters of Punycode, from RFC 3492.
const (
	base          = 36
	tMin, tMax    = 1, 26
	skew, damp    = 38, 700
	initialBias   = 72
	alphanumerics = "abcdefghijklmnopqrstuvwxyz0123456789"
)

// appendLabel appends a label as the DNS holds it, and reports whether it keeps
// the rules on characters and hyphens. It stands in for x/net/idna, whose
// allocations would be most of the time that [Generate] takes.
func appendLabel(out, label []byte) (_ []byte, ok bool) {
	var space [maxLabel]rune
	runes, plain := space[:0], 0
	for _, r := range string(label) {
		if r < utf8.RuneSelf {
			if plain++; !inHostNames(r) {
				return out, false
			}
		}
		runes = append(runes, r)
	}
	// Hyphens in third and fourth place are reserved for encodings such as xn--.
	if n := len(runes); n == 0 || runes[0] == '-' || runes[n-1] == '-' || n >= 4 && runes[2] == '-' && runes[3] == '-' {
		return out, false
	}
	if plain == len(runes) {
		return append(out, label...), true
	}
	out = append(out, "xn--"...)
	for _, b := range label {
		if b < utf8.RuneSelf {
			out = append(out, b)
		}
	}
	if plain > 0 {
		out = append(out, '-')
	}
	return appendInsertions(out, runes, plain), true
}

// appendInsertions encodes where the runes beyond ASCII go, lowest first.
func appendInsertions(out []byte, runes []rune, plain int) []byte {
	current, delta, bias := rune(utf8.RuneSelf), 0, initialBias
	for done := plain; done < len(runes); delta, current = delta+1, current+1 {
		next := utf8.MaxRune
		for _, r := range runes {
			if r >= current {
				next = min(next, r)
			}
		}
		delta, current = delta+int(next-current)*(done+1), next
		for _, r := range runes {
			if r < current {
				delta++
			} else if r == current {
				out = appendNumber(out, delta, bias)
				delta, bias = 0, adapt(delta, done+1, done == plain)
				done++
			}
		}
	}
	return out
}

func appendNumber(out []byte, n, bias int) []byte {
	for k := base; ; k += base {
		threshold := min(max(k-bias, tMin), tMax)
		if n < threshold {
			return append(out, alphanumerics[n])
		}
		out = append(out, alphanumerics[threshold+(n-threshold)%(base-threshold)])
		n = (n - threshold) / (base - threshold)
	}
}

func adapt(delta, count int, first bool) (bias int) {
	if first {
		delta /= damp
	} else {
		delta /= 2
	}
	for delta += delta / count; delta > (base-tMin)*tMax/2; delta /= base - tMin {
		bias += base
	}
	return bias + (base-tMin+1)*delta/(delta+skew)
}
