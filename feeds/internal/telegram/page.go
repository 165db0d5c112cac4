package telegram

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/PuerkitoBio/goquery"

	"weir/pipeline/target"
)

// page is one page of a channel's preview.
type page struct {
	// posts are oldest first.
	posts []post
	// before leads to the page of older posts, and is 0 when there is none.
	before int64
}

type post struct {
	id      int64
	at      time.Time
	targets []target.Target
}

func parsePage(r io.Reader) (p page, err error) {
	doc, err := goquery.NewDocumentFromReader(r)
	if err != nil {
		return p, err
	}
	// A quotation was read as a post of its own.
	doc.Find(".js-message_reply_text").Remove()
	for _, message := range doc.Find(".tgme_widget_message[data-post]").EachIter() {
		_, number, _ := strings.Cut(message.AttrOr("data-post", ""), "/")
		if id, err := strconv.ParseInt(number, 10, 64); err == nil {
			at, _ := time.Parse(time.RFC3339, message.Find("time[datetime]").AttrOr("datetime", ""))
			p.posts = append(p.posts, post{id: id, at: at, targets: targetsIn(message)})
		}
	}
	if len(p.posts) == 0 && doc.Find(".tgme_channel_history, .tgme_channel_info").Length() == 0 {
		return p, errors.New("the reply is not a channel's preview")
	}
	slices.SortFunc(p.posts, func(a, b post) int { return cmp.Compare(a.id, b.id) })
	p.before, _ = strconv.ParseInt(doc.Find("a.tme_messages_more[data-before]").AttrOr("data-before", ""), 10, 64)
	return p, nil
}

// targetsIn returns the addresses that a post links to, and those it only
// spells out, as reports of phishing do, defanged.
func targetsIn(message *goquery.Selection) []target.Target {
	text := message.Find(".js-message_text")
	text.Find("br").ReplaceWithHtml("\n")
	targets := target.Extract(text.Text())
	for _, link := range message.Find(".js-message_text a, a.tgme_widget_message_link_preview, a.tgme_widget_message_inline_button").EachIter() {
		if href := link.AttrOr("href", ""); strings.HasPrefix(href, "http") {
			if t, err := target.Parse(href); err == nil {
				targets = append(targets, t)
			}
		}
	}
	return targets
}
