package browser

import (
	"sync"
	"time"

	"github.com/go-rod/rod/lib/proto"

	"weir/pipeline/facts"
	"weir/pipeline/internal/fetch"
)

const (
	maxRequests    = 1000
	maxRefused     = 100
	maxDialogs     = 10
	maxFiles       = 100 // scripts and styles together
	maxLoadedBytes = 96 << 20
)

// record follows a tab's events.
type record struct {
	mainFrame proto.PageFrameID
	// changed and dialogOpened each hold a token while there is news.
	changed, dialogOpened chan struct{}

	mu sync.Mutex
	progress
	inFlight map[proto.NetworkRequestID]time.Time
}

// progress is the state of one attempt. Its lists are only appended to, so a copy is safe to read.
type progress struct {
	start    string
	document document
	hops     []facts.Hop
	// behind is the document that stays in the frame while the next is asked
	// for, and hopsBehind the length of the chain that led to it.
	behind     document
	hopsBehind int
	// leaving is how the page has asked to go elsewhere, until the request is made.
	leaving facts.HopKind
	// refresh is where a meta refresh will go when its countdown ends.
	refresh string
	// busy is set while the main frame loads. activity counts the requests made.
	busy     bool
	activity int
	// fullHeaders are those of the main frame's responses that set cookies.
	fullHeaders [][]facts.Header
	files       []file
	requests    []string
	dialogs     []string
	dialogCount int
	download    string
	bytes       int
	// overrun names the limit that was passed.
	overrun string
	crashed bool
}

func (p progress) flooded() bool {
	return p.document.bytes > fetch.MaxPageBytes || p.bytes > maxLoadedBytes
}

// circling reports whether the chain keeps coming back, as a page that reloads
// itself does. Hurrying such a page would only use up the redirects.
func (p progress) circling() bool {
	returns := 0
	for _, hop := range p.hops {
		if hop.URL == p.document.url {
			returns++
		}
	}
	return returns >= 2 || len(p.hops) > fetch.MaxRedirects/2
}

// document is the main frame's latest request.
type document struct {
	request  proto.NetworkRequestID
	url      string
	response *proto.NetworkResponse
	failure  string
	bytes    int
	finished bool
	// shown is set once the site's document, and not Chromium's error page, is in the frame.
	shown    bool
	parsedAt time.Time
}

// file is a script or a style sheet.
type file struct {
	request proto.NetworkRequestID
	isStyle bool
}

func newRecord(mainFrame proto.PageFrameID) *record {
	return &record{
		mainFrame: mainFrame, changed: make(chan struct{}, 1), dialogOpened: make(chan struct{}, 1),
		inFlight: map[proto.NetworkRequestID]time.Time{},
	}
}

func (r *record) update(change func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change()
	signal(r.changed)
}

func (r *record) snapshot() progress {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.progress
}

// lastRequest is when the youngest unfinished request was made; zero if there is none.
func (r *record) lastRequest() (last time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, began := range r.inFlight {
		if began.After(last) {
			last = began
		}
	}
	return last
}

func signal(news chan struct{}) {
	select {
	case news <- struct{}{}:
	default:
	}
}
