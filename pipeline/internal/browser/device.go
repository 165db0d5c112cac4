package browser

import (
	"fmt"
	"strings"

	"github.com/go-rod/rod/lib/proto"

	"weir/pipeline/facts"
)

// device is a kind of visitor to pose as.
type device struct {
	name     facts.Device
	path     string // of its screenshot, in the evidence folder
	viewport facts.Size
	screen   facts.Size
	// userAgent has a place for Chromium's major version, which a page can check by its features.
	userAgent string
	platform  string // navigator.platform
	hints     proto.EmulationUserAgentMetadata
}

func desktopDevice() device {
	return device{
		name: facts.Desktop, path: "screenshots/homepage.png",
		viewport: facts.Size{Width: 1366, Height: 768}, screen: facts.Size{Width: 1920, Height: 1080},
		userAgent: "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/%s.0.0.0 Safari/537.36",
		platform:  "Win32",
		hints:     proto.EmulationUserAgentMetadata{Platform: "Windows", PlatformVersion: "15.0.0", Architecture: "x86", Bitness: "64"},
	}
}

func mobileDevice() device {
	return device{
		name: facts.Mobile, path: "screenshots/mobile.png",
		viewport: facts.Size{Width: 412, Height: 915}, screen: facts.Size{Width: 412, Height: 915},
		userAgent: "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/%s.0.0.0 Mobile Safari/537.36",
		platform:  "Linux armv81",
		hints:     proto.EmulationUserAgentMetadata{Platform: "Android", PlatformVersion: "15.0.0", Model: "Pixel 8", Mobile: true},
	}
}

// disguise returns the commands that make a tab pass for the device.
func (d device) disguise(version string) []proto.Request {
	brands := func(version string) []*proto.EmulationUserAgentBrandVersion {
		return []*proto.EmulationUserAgentBrandVersion{
			{Brand: "Google Chrome", Version: version}, {Brand: "Chromium", Version: version}, {Brand: "Not_A Brand", Version: "24"},
		}
	}
	major, _, _ := strings.Cut(version, ".")
	d.hints.Brands, d.hints.FullVersionList = brands(major), brands(version)
	return []proto.Request{
		proto.EmulationSetUserAgentOverride{
			UserAgent: fmt.Sprintf(d.userAgent, major), AcceptLanguage: "en-US,en", Platform: d.platform, UserAgentMetadata: &d.hints,
		},
		proto.EmulationSetDeviceMetricsOverride{
			Width: d.viewport.Width, Height: d.viewport.Height, DeviceScaleFactor: 1, Mobile: d.hints.Mobile,
			ScreenWidth: &d.screen.Width, ScreenHeight: &d.screen.Height,
		},
		proto.EmulationSetTouchEmulationEnabled{Enabled: d.hints.Mobile},
		proto.EmulationSetFocusEmulationEnabled{Enabled: true},
	}
}
