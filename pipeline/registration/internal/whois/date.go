package whois

import (
	"strconv"
	"strings"
	"time"
	"unicode"
)

var (
	clockPattern   = pattern(`(\d{1,2}):(\d\d)(?::(\d\d))?(?:[.,]\d+)?(?:\s*([ap]m)\b)?(?:\s*\(?(?:gmt|utc)?\s*([+-])(\d{1,2}):?(\d\d)?\b)?`)
	tokenPattern   = pattern(`\d+|\pL+`)
	slashedPattern = pattern(`\b(\d\d?)/(\d\d?)/\d{4}\b`)
)

// Date reads a date in any of the forms that registries print, or returns nil.
// The result keeps the printed offset, and so the printed day; without one it
// is in UTC. Of two bare numbers before a year, the first is the day.
func Date(text string) *time.Time { return parseDate(text, false) }

func parseDate(text string, monthFirst bool) *time.Time {
	text, _, _ = strings.Cut(strings.ToLower(text), "#") // A ticket number may follow.
	var clock [8]string
	if found := clockPattern().FindStringSubmatch(text); found != nil {
		copy(clock[:], found)
		text = strings.Replace(text, found[0], " ", 1)
	}
	var numbers []string
	month, zone := 0, 0
	for _, token := range tokenPattern().FindAllString(text, 24) {
		if unicode.IsDigit(rune(token[0])) {
			numbers = append(numbers, token)
		} else if minutes, ok := calendar()["zone"][token]; ok {
			zone = minutes
		} else if month == 0 {
			month = monthNamed(token)
		}
	}
	year, month, day := arrange(numbers, month, monthFirst && strings.Contains(text, "/"), strings.HasPrefix(text, "before"))
	if clock[5] != "" {
		zone = number(clock[5]+"1") * (60*number(clock[6]) + number(clock[7]))
	}
	hour := number(clock[1])
	if clock[4] != "" {
		hour %= 12
	}
	if clock[4] == "pm" {
		hour += 12
	}
	location := time.UTC
	if zone != 0 && max(zone, -zone) <= 14*60 {
		location = time.FixedZone("", zone*60)
	}
	date := time.Date(year, time.Month(month), day, hour, number(clock[2]), number(clock[3]), 0, location)
	// Years before the DNS are placeholders for "none"; a date that time.Date had to carry over does not exist.
	if year < 1984 || year > 2200 || int(date.Month()) != month || date.Day() != day {
		return nil
	}
	return &date
}

// arrange finds the year, month and day among a date's numbers. named is the
// month if it was written as a word. A vague date ("before 1996") may lack the
// day and month, which are then 1.
func arrange(numbers []string, named int, monthFirst, vague bool) (year, month, day int) {
	var n [3]int
	for i := range min(len(numbers), 3) {
		n[i] = number(numbers[i])
	}
	switch count := len(numbers); {
	case count == 0:
		return 0, 0, 0
	case len(numbers[0]) == 8 || len(numbers[0]) == 14:
		return number(numbers[0][:4]), number(numbers[0][4:6]), number(numbers[0][6:8])
	case count == 1 && (vague || named != 0):
		return n[0], max(named, 1), 1
	case len(numbers[0]) == 4 && count >= 3 && len(numbers[2]) <= 2:
		return n[0], n[1], n[2]
	case named != 0 && len(numbers[0]) == 4:
		return n[0], named, n[1]
	case named != 0 && count >= 2:
		return fullYear(numbers[1]), named, n[0]
	case count < 3 || len(numbers[2]) != 4:
		return 0, 0, 0
	case n[1] > 12 || monthFirst && n[0] <= 12:
		return n[2], n[0], n[1]
	default:
		return n[2], n[1], n[0]
	}
}

func fullYear(digits string) int {
	switch year := number(digits); {
	case len(digits) != 2:
		return year
	case year >= 70:
		return 1900 + year
	default:
		return 2000 + year
	}
}

func monthNamed(word string) int {
	letters := []rune(word)
	for length := min(len(letters), 4); length >= 3; length-- {
		if month, ok := calendar()["month"][string(letters[:length])]; ok {
			return month
		}
	}
	return 0
}

// writesMonthFirst settles dates like 02/03/2020 by the reply's other dates,
// and failing that by the registry's habit.
func writesMonthFirst(text, tld string) bool {
	for _, date := range slashedPattern().FindAllStringSubmatch(text, -1) {
		if first, second := number(date[1]), number(date[2]); first > 12 || second > 12 {
			return second > 12
		}
	}
	_, ok := calendar()["month-first"][tld]
	return ok
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
