package certstream

import (
	"encoding/json"
	"time"
)

// message is a heartbeat or the like unless certificate is set.
type message struct {
	certificate bool
	names       []string
	seen        time.Time
}

func parseMessage(data []byte) (m message, err error) {
	var envelope struct {
		Type string          `json:"message_type"`
		Data json.RawMessage `json:"data"`
	}
	if err := json.Unmarshal(data, &envelope); err != nil {
		return m, err
	}
	switch envelope.Type {
	case "dns_entries":
		m.certificate = true
		err = json.Unmarshal(envelope.Data, &m.names)
	case "certificate_update":
		var update struct {
			Seen float64 `json:"seen"`
			Leaf struct {
				Names []string `json:"all_domains"`
			} `json:"leaf_cert"`
		}
		err = json.Unmarshal(envelope.Data, &update)
		if m = (message{certificate: true, names: update.Leaf.Names}); update.Seen > 0 {
			m.seen = time.UnixMilli(int64(1000 * update.Seen))
		}
	}
	return m, err
}
