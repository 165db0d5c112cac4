package registration

import (
	"cmp"
	"slices"
	"strings"

	"github.com/openrdap/rdap"

	"weir/pipeline/registration/internal/whois"
)

// withRole returns the entities that have a role, the least nested first.
func withRole(entities []rdap.Entity, role string) []rdap.Entity {
	var found, nested []rdap.Entity
	for _, entity := range entities {
		if slices.ContainsFunc(entity.Roles, func(r string) bool { return strings.EqualFold(r, role) }) {
			found = append(found, entity)
		}
		nested = append(nested, withRole(entity.Entities, role)...)
	}
	return append(found, nested...)
}

func entityName(e rdap.Entity) string {
	return whois.Name(cmp.Or(card(e, "fn"), card(e, "org"), e.Handle))
}

func abuseContact(entities []rdap.Entity) (email, phone string) {
	for _, desk := range withRole(entities, "abuse") {
		email = cmp.Or(email, abuseEmail(desk))
		phone = cmp.Or(phone, whois.Name(strings.TrimPrefix(card(desk, "tel"), "tel:")))
	}
	return email, phone
}

// abuseEmail prefers, of a desk's addresses, the one marked or named for abuse.
func abuseEmail(desk rdap.Entity) string {
	if desk.VCard == nil {
		return ""
	}
	first := ""
	for _, property := range desk.VCard.Get("email") {
		email := whois.Email(strings.Join(property.Values(), " "))
		if email != "" && (slices.Contains(property.Parameters["type"], "abuse") || strings.Contains(email, "abuse")) {
			return email
		}
		first = cmp.Or(first, email)
	}
	return first
}

// card returns the first value of a vCard property that is neither empty nor a fax number.
func card(e rdap.Entity, name string) string {
	if e.VCard == nil {
		return ""
	}
	for _, property := range e.VCard.Get(name) {
		types := property.Parameters["type"]
		value := strings.TrimSpace(strings.Join(property.Values(), " "))
		if value != "" && (!slices.Contains(types, "fax") || slices.Contains(types, "voice")) {
			return value
		}
	}
	return ""
}
