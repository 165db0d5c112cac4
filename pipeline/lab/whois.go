package lab

import (
	"bufio"
	"context"
	"io"
	"net"
	"strings"
	"sync"
	"text/template"

	"weir/assets"
)

// whoisReplies has a template for each TLD with a format of its own, named
// after it, and "iana", "refused" and "generic" for the rest.
var whoisReplies = sync.OnceValue(func() *template.Template {
	funcs := template.FuncMap{"upper": strings.ToUpper}
	return template.Must(template.New("").Funcs(funcs).ParseFS(assets.Files(), "lab/whois/*.txt"))
})

func (l *Lab) startWHOIS() error {
	listener, err := net.Listen("tcp", freePort)
	if err != nil {
		return err
	}
	l.whoisAddr = listener.Addr().String()
	l.closers = append(l.closers, listener.Close)
	l.running.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			l.running.Go(func() { l.answerWHOIS(conn) })
		}
	})
	return nil
}

// answerWHOIS plays IANA when asked about a TLD, and its registry when asked about a domain.
func (l *Lab) answerWHOIS(conn net.Conn) {
	defer conn.Close()
	defer context.AfterFunc(l.ctx, func() { _ = conn.Close() })()

	query, _ := bufio.NewReader(io.LimitReader(conn, 1024)).ReadString('\n')
	words := strings.Fields(query)
	if len(words) == 0 || l.offline.Load() {
		return
	}
	// Registries want their options before the name, or "/e" after it.
	name := canonical(strings.Trim(strings.TrimSuffix(words[len(words)-1], "/e"), ".="))

	format, record := "iana.txt", domainRecord{Domain: name}
	if strings.Contains(name, ".") {
		l.pause(l.ctx)
		format, record = topLevel(name)+".txt", l.domainRecord(name)
	}
	if record.Refused {
		format = "refused.txt"
	} else if whoisReplies().Lookup(format) == nil {
		format = "generic.txt"
	}
	var reply strings.Builder
	if whoisReplies().ExecuteTemplate(&reply, format, record) == nil {
		_, _ = io.WriteString(conn, strings.ReplaceAll(reply.String(), "\n", "\r\n"))
	}
}
