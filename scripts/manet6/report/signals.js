// The signals of a run with walls, shadowing or unequal cards, as model/radio/signal-map.cc has them.
// A test compares the links that follow from these with the run's own.
/* exported signalsAmong */
"use strict";

// Returns a function from two nodes and their distance to [dBm forth, dBm back].
function signalsAmong(places, {radio, walls, signals}) {
  const WAVELENGTH = 299792458 / 914e6;
  const ANTENNA_HEIGHT = 1.5;
  const WALL_SHIFT = [1e-6, 0.618034e-6];
  const MOST_DEVIATIONS = 3;

  function pathLoss(here, there, metres) {
    if (radio.model === "log-distance") {
      return radio.reference_loss + 10 * radio.exponent * Math.log10(Math.max(metres, 1));
    }
    const heights = (Math.max(here[2], 0) + ANTENNA_HEIGHT) * (Math.max(there[2], 0) + ANTENNA_HEIGHT);
    const ratio = Math.max(4 * Math.PI * metres / WAVELENGTH, metres ** 2 / heights);
    return metres <= 0.5 ? 0 : 20 * Math.log10(ratio);
  }

  const isLeftOf = (start, end, point) =>
    (end[0] - start[0]) * (point[1] - start[1]) > (end[1] - start[1]) * (point[0] - start[0]);
  const shift = end => end.map((metres, axis) => metres - WALL_SHIFT[axis]);
  const shifted = walls.map(wall => [shift(wall.from), shift(wall.to), wall.loss]);

  function wallLoss(here, there) {
    const crosses = (from, to) => isLeftOf(from, to, here) !== isLeftOf(from, to, there) &&
      isLeftOf(here, there, from) !== isLeftOf(here, there, to);
    return shifted.reduce((sum, [from, to, loss]) => sum + (crosses(from, to) ? loss : 0), 0);
  }

  const waves = signals.shadowing_waves;
  const samples = places.map(([x, y, z]) => waves.map(
    wave => Math.cos(wave[0] * x + wave[1] * y + wave[2] * z + wave[3])));

  function shadowing(a, b, metres) {
    if (waves.length === 0) return 0;
    const sum = samples[a].reduce((total, value, wave) => total + value * samples[b][wave ^ 1], 0);
    const variance = waves.length / 4 * (1 + Math.exp(-2 * metres / radio.shadowing_distance));
    const deviations = sum / Math.sqrt(variance);
    return radio.shadowing * Math.min(Math.max(deviations, -MOST_DEVIATIONS), MOST_DEVIATIONS);
  }

  return (a, b, metres) => {
    const loss = pathLoss(places[a], places[b], metres) + wallLoss(places[a], places[b]) -
      shadowing(a, b, metres);
    return [a, b].map(node => signals.tx_power_dbm[node] - loss);
  };
}
