// One seeded sample path of the stock.
(function (Explorer) {
  "use strict";
  const { scaled } = Explorer.formulas;

  const MAX_CYCLES = 40;
  const MAX_VISITS = 150;

  /** Exp(1) variates from a counter, scrambled by multiplying and shifting. */
  function exponentials(seed) {
    const scramble = (n) => {
      for (let round = 0; round < 3; round++) n = Math.imul(n ^ (n >>> 16), 0x9e3779b1);
      return (n ^ (n >>> 16)) >>> 0;
    };
    let counter = scramble(seed);
    return () => -Math.log((scramble(++counter) + 0.5) / 2 ** 32);
  }

  /**
   * The path's corners, idle visits and deliveries as [time, level], and its stock-out periods as
   * [from, to]. `idle` is null when there are too many idle visits to draw.
   */
  function samplePath(s, seed) {
    // Here the unit of time is the mean gap. Where possible the horizon does not depend on the threshold,
    // so that moving the threshold replays the same visits.
    const { a, d } = scaled(s);
    const size = a + d;
    const end = Math.min(5 * (size + 1), MAX_CYCLES * (d + 1));
    const everyVisit = end <= MAX_VISITS;
    const gap = exponentials(seed);
    const time = (t) => t / s.visit_rate;
    const path = { horizon: time(end), corners: [[0, s.capacity]], deliveries: [], empty: [] };
    path.idle = everyVisit ? [] : null;

    let filled = 0;
    const at = (t) => [time(t), s.capacity * Math.max(1 - (t - filled) / size, 0)];
    const fallUntil = (t) => {
      if (t - filled > size) {
        path.corners.push([time(filled + size), 0]);
        path.empty.push([time(filled + size), time(t)]);
      }
      path.corners.push(at(t));
    };
    // The gaps are memoryless, so the idle visits can be skipped.
    const nextVisit = (t) => (everyVisit ? t : filled + d) + gap();

    for (let t = nextVisit(0); t < end; t = nextVisit(t)) {
      if (everyVisit && t - filled < d) {
        path.idle.push(at(t));
      } else {
        fallUntil(t);
        path.deliveries.push(at(t));
        path.corners.push([time(t), s.capacity]);
        filled = t;
      }
    }
    fallUntil(end);
    return path;
  }

  Explorer.samplePath = samplePath;
})((window.Explorer ??= {}));
