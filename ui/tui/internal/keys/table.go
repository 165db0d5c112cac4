package keys

import "strings"

// The actions. [Table] says what each does.
const (
	Add        Action = "add"
	Undo       Action = "undo"
	Commands   Action = "commands"
	Help       Action = "help"
	Triage     Action = "triage"
	Cases      Action = "cases"
	Dictionary Action = "dictionary"
	Brands     Action = "brands"
	Feeds      Action = "feeds"
	PickBrands Action = "protect"
	Messages   Action = "messages"
	Theme      Action = "theme"
	Mouse      Action = "mouse"
	Redraw     Action = "redraw"
	Quit       Action = "quit"

	Down         Action = "down"
	Up           Action = "up"
	PageDown     Action = "page-down"
	PageUp       Action = "page-up"
	Top          Action = "top"
	Bottom       Action = "bottom"
	ScrollDown   Action = "scroll-down"
	ScrollUp     Action = "scroll-up"
	NextPane     Action = "next-pane"
	PreviousPane Action = "previous-pane"
	NextTab      Action = "next-tab"
	PreviousTab  Action = "previous-tab"
	Open         Action = "open"
	Zoom         Action = "zoom"
	Back         Action = "back"
	Filter       Action = "filter"
	Mark         Action = "mark"
	MarkAll      Action = "mark-all"

	Confirm   Action = "phishing"
	Dismiss   Action = "dismiss"
	Watch     Action = "watch"
	Whitelist Action = "whitelist"
	OpenCase  Action = "case"
	Again     Action = "again"
	Reopen    Action = "reopen"
	Advise    Action = "advise"
	Sort      Action = "sort"
	Export    Action = "export"
	Copy      Action = "copy"
	CopyRaw   Action = "copy-raw"

	NewBrand    Action = "new-brand"
	EditBrand   Action = "edit-brand"
	Capture     Action = "capture"
	RemoveBrand Action = "unprotect"
	NewEntry    Action = "new-entry"
	RemoveEntry Action = "remove-entry"
)

func bind(action Action, keys, hint, help string) Binding {
	return Binding{Action: action, Keys: strings.Fields(keys), Hint: hint, Help: help}
}

// Table returns every binding. No key opens a suspect site.
func Table() []Group {
	return []Group{
		{"Everywhere", []Binding{
			bind(Add, "a", "add", "Add targets: type them, or paste a whole message"),
			bind(Undo, "z", "", "Undo the last decision or edit"),
			bind(Commands, ":", "", "Run any action by name"),
			bind(Help, "?", "help", "Show the keys"),
			bind(Triage, "1", "", "Go to triage"),
			bind(Cases, "2", "", "Go to cases"),
			bind(Dictionary, "3", "", "Go to the dictionary"),
			bind(Brands, "4", "", "Go to brands and the whitelist"),
			bind(Feeds, "5", "", "Go to feeds and system"),
			bind(PickBrands, "b", "", "Pick brands to protect"),
			bind(Messages, "!", "", "Show recent messages and errors in full"),
			bind(Theme, "", "", "Choose light, dark or the terminal's own colours"),
			bind(Mouse, "", "", "Give the mouse back to the terminal, or take it again"),
			bind(Redraw, "ctrl+l", "", "Draw the screen again"),
			bind(Quit, "q ctrl+c", "quit", "Quit; unfinished work resumes at the next start"),
		}},
		{"Moving", []Binding{
			bind(Down, "j down", "", "Down"),
			bind(Up, "k up", "", "Up"),
			bind(PageDown, "ctrl+d pgdown", "", "Down a page"),
			bind(PageUp, "ctrl+u pgup", "", "Up a page"),
			bind(Top, "g home", "", "To the top"),
			bind(Bottom, "G end", "", "To the bottom"),
			bind(ScrollDown, "J", "", "Scroll the detail down, staying in the list"),
			bind(ScrollUp, "K", "", "Scroll the detail up"),
			bind(NextPane, "tab", "", "Next pane"),
			bind(PreviousPane, "shift+tab", "", "Previous pane"),
			bind(NextTab, "] l right", "", "Next tab of the detail"),
			bind(PreviousTab, "[ h left", "", "Previous tab"),
			bind(Open, "enter", "open", "Read the detail; there, follow the chosen line"),
			bind(Zoom, "f", "", "Give the detail the full screen"),
			bind(Back, "esc", "back", "Leave the detail, then clear marks, then the filter"),
			bind(Filter, "/", "filter", "Filter the list"),
			bind(Mark, "space", "", "Mark a row; actions then apply to all marked"),
			bind(MarkAll, "*", "", "Mark every row that passes the filter"),
		}},
		{"Triage", []Binding{
			bind(Confirm, "p", "phishing", "Confirm as phishing"),
			bind(Dismiss, "d", "dismiss", "Dismiss; feeds will not bring it back"),
			bind(Watch, "w", "watch", "Watch for changes"),
			bind(Whitelist, "W", "", "Whitelist"),
			bind(OpenCase, "c", "case", "Open a case"),
			bind(Again, "r", "", "Investigate again"),
			bind(Reopen, "u", "", "Take back a decision, however old"),
			bind(Advise, "o", "", "Ask the configured model for a second opinion"),
			bind(Sort, "s", "", "Sort by score, time or name"),
			bind(Export, "e", "export", "Export to the clipboard or a file"),
			bind(Copy, "y", "copy", "Copy the address, defanged"),
			bind(CopyRaw, "Y", "", "Copy the address as it is"),
		}},
		{"Brands and whitelist", []Binding{
			bind(NewBrand, "n", "new", "Protect a brand that Weir does not know"),
			bind(EditBrand, "e", "edit", "Add domains or keywords to the brand"),
			bind(Capture, "c", "capture", "Capture the brand's real page as a reference"),
			bind(RemoveBrand, "x", "remove", "Stop protecting the brand"),
			bind(NewEntry, "n", "new", "Whitelist: add domains or URLs"),
			bind(RemoveEntry, "x", "remove", "Whitelist: remove the entry"),
		}},
	}
}
