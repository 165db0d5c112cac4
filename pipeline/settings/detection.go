package settings

import "path/filepath"

// Detection holds what the analyst adds to page judgement.
type Detection struct {
	// RulesDir is a folder of IOK kit rules. It need not exist.
	RulesDir string `yaml:"rules_dir" env:"WEIR_RULES_DIR"`
}

func (d *Detection) setDefaults(paths Paths) { d.RulesDir = filepath.Join(paths.Home, "rules") }

func (*Detection) check() error { return nil }
