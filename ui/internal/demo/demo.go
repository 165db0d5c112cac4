// Package demo runs the real pipeline against the built-in lab, in a home that
// is thrown away afterwards. Start at [Open].
package demo

import (
	"context"
	"errors"
	"os"
	"time"

	"weir/pipeline"
	"weir/pipeline/lab"
	"weir/pipeline/queue"
	"weir/pipeline/settings"
	"weir/pipeline/target"
	"weir/ui/internal/station"
)

// Demo is a station whose only network is the lab.
type Demo struct {
	*station.Station
	lab  *lab.Lab
	home string
}

// Open starts the lab and queues some of its sites. Of the user's own settings
// it takes only the path of the browser, so nothing can lead outside.
func Open(ctx context.Context, browser string) (_ *Demo, err error) {
	d := &Demo{}
	defer func() {
		if err != nil {
			err = errors.Join(err, d.Close())
		}
	}()
	if d.home, err = os.MkdirTemp("", "weir-demo-"); err != nil {
		return nil, err
	}
	if d.lab, err = lab.Start(lab.Options{}); err != nil {
		return nil, err
	}
	s, err := settings.Load(append(d.lab.Env(), "WEIR_HOME="+d.home, "WEIR_BROWSER="+browser))
	if err != nil {
		return nil, err
	}
	s.Demo = true
	if d.Station, err = station.Open(ctx, s, time.Now); err != nil {
		return nil, err
	}
	return d, d.furnish(ctx)
}

// furnish gives the demo the brands and the queue of an ordinary morning.
func (d *Demo) furnish(ctx context.Context) error {
	for _, name := range []string{"sbi", "hdfc", "icici", "econt", "paypal"} {
		if _, err := d.Protect(ctx, pipeline.Protection{Name: name}); err != nil {
			return err
		}
	}
	for _, host := range []string{
		lab.SBIClone, lab.EcontClone, lab.ParkedLookalike, lab.ScriptedHDFC, lab.RedirectChain, lab.Homoglyph,
		lab.PicturedICICI, lab.TaxLure, lab.CaptchaWall, lab.DeadHost, lab.GenuineLogin, lab.SmallBusiness,
	} {
		t, err := target.Parse(host)
		if err == nil {
			_, err = d.Queue.Add(ctx, queue.Submission{Target: t})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Close stops the lab and removes the home.
func (d *Demo) Close() error {
	var errs []error
	if d.Station != nil {
		errs = append(errs, d.Station.Close())
	}
	if d.lab != nil {
		errs = append(errs, d.lab.Close())
	}
	return errors.Join(append(errs, os.RemoveAll(d.home))...)
}
