# What this machine has. The other scripts source this file.
# Their tests set SYSROOT, to hide what is installed at fixed paths.

have() { command -v "$1" >/dev/null 2>&1; }

say() { printf '%s\n' "$*" >&2; }

# Homebrew keeps headers, libraries and PostgreSQL where nothing looks by default.
if have brew; then
	brew_prefix=$(brew --prefix)
	export CGO_CPPFLAGS="${CGO_CPPFLAGS:-} -I$brew_prefix/include"
	export CGO_LDFLAGS="${CGO_LDFLAGS:-} -L$brew_prefix/lib"
	export PATH="$PATH:$brew_prefix/opt/postgresql@17/bin"
fi

have_compiler() { ${CXX:-c++} --version >/dev/null 2>&1; }

# Links a program as the OCR binding would, so headers without libraries do not count.
have_tesseract_headers() {
	printf '%s\n' \
		'#if !__has_include(<tesseract/baseapi.h>) || !__has_include(<leptonica/allheaders.h>)' \
		'#error' '#endif' 'int main() {}' |
		${CXX:-c++} -x c++ - -I/usr/local/include ${CGO_CPPFLAGS:-} \
			-L/usr/local/lib ${CGO_LDFLAGS:-} -lleptonica -ltesseract -o /dev/null >/dev/null 2>&1
}

have_cgo() { [ "$(go env CGO_ENABLED)" = 1 ]; }

can_build_ocr() { have_cgo && have_tesseract_headers; }

have_chromium() {
	for browser in "${WEIR_BROWSER:-chromium}" chromium google-chrome google-chrome-stable \
		"${SYSROOT:-}/snap/bin/chromium" \
		"${SYSROOT:-}/Applications/Chromium.app/Contents/MacOS/Chromium" \
		"${SYSROOT:-}/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"; do
		have "$browser" && return
	done
	# On Ubuntu this may be a stub that only asks for the snap.
	chromium-browser --version >/dev/null 2>&1
}

have_language() { tesseract --list-langs 2>&1 | grep -qx "$1"; }

# macOS comes with fonts for every script that Weir reads.
have_font() { [ "$(uname -s)" = Darwin ] || fc-list ":lang=$1" 2>/dev/null | grep -q .; }

have_postgres() {
	for initdb in initdb "${SYSROOT:-}"/usr/lib/postgresql/*/bin/initdb; do
		have "$initdb" && return
	done
	return 1
}
