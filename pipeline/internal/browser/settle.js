// Runs in every document before the page's own scripts. It keeps count of the
// page's timers so that they can be fired early: a redirect or a form that is
// five seconds away is then seen without waiting five seconds.
(name, maxDialogs) => {
  const { setTimeout: later, clearTimeout: cancel, requestAnimationFrame: nextFrame } = window;
  const timers = new Map();
  let skipped = 0;
  const now = () => performance.now() + skipped;

  // Proxies, unlike wrappers, still print as native code.
  const watch = (method, repeats) => {
    window[method] = new Proxy(window[method], {
      apply(native, _, [handler, delay, ...rest]) {
        const run = typeof handler === "function" ? () => handler.apply(window, rest) : () => (0, eval)(String(handler));
        const period = Math.max(0, Number(delay) || 0);
        const timer = { due: now() + period };
        timer.fire = () => {
          timer.due = now() + period;
          if (!repeats) {
            timers.delete(id);
            cancel(id);
          }
          run();
        };
        const id = native.call(window, timer.fire, delay);
        timers.set(id, timer);
        return id;
      },
    });
  };
  watch("setTimeout", false);
  watch("setInterval", true);
  for (const method of ["clearTimeout", "clearInterval"]) {
    window[method] = new Proxy(window[method], {
      apply(native, _, [id]) {
        timers.delete(id);
        return native.call(window, id);
      },
    });
  }

  // Chromium takes many seconds to interrupt a loop of dialogs, so it is broken here.
  let dialogs = 0;
  for (const method of ["alert", "confirm", "prompt"]) {
    window[method] = new Proxy(window[method], {
      apply(native, _, words) {
        if (dialogs++ > maxDialogs) throw new Error("too many dialogs");
        return native.apply(window, words);
      },
    });
  }

  let changes = 0;
  const pause = (ms) => new Promise((done) => later(done, ms));
  const painted = () => Promise.race([new Promise((done) => nextFrame(done)), pause(100)]);
  const asksForInput = () => [...document.querySelectorAll("input:not([type=hidden])")].some((field) => field.offsetWidth > 0);

  // step lets the page take its next turn and reports whether it has more to do.
  const step = async (horizon) => {
    const before = changes;
    const observer = new MutationObserver(() => changes++);
    observer.observe(document, { childList: true, subtree: true });
    try {
      // A page that asks for something is the evidence, wherever it goes later.
      const asks = asksForInput();
      const limit = asks ? horizon / 4 : horizon;
      let first = Infinity;
      for (const timer of timers.values()) first = Math.min(first, timer.due);
      const wait = Math.max(0, first - now());
      if (skipped + wait >= limit) {
        await painted();
        await pause(30);
        return { asks, more: false, changed: changes > before };
      }
      // Whole quarter seconds, so that an animation costs few steps.
      skipped += Math.max(wait, 250);
      const due = [...timers].filter(([, timer]) => timer.due <= now() + 1).sort((a, b) => a[1].due - b[1].due);
      for (const [id, timer] of due) later(() => timers.has(id) && timer.fire());
      await pause(1);
      return { asks, more: true, changed: true };
    } finally {
      observer.disconnect();
    }
  };
  Object.defineProperty(window, name, { value: step });
}
