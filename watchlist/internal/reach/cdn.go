package reach

import (
	"strconv"
	"strings"
	"sync"

	"weir/assets"
)

var cdns = sync.OnceValue(func() map[string]string {
	names := map[string]string{}
	for _, line := range assets.Lines("watchlist/cdn-networks.txt") {
		number, name, _ := strings.Cut(line, " ")
		names[number] = name
	}
	return names
})

// CDN names the content delivery network that an autonomous system belongs to, or returns "".
func CDN(asn uint32) string { return cdns()[strconv.FormatUint(uint64(asn), 10)] }
