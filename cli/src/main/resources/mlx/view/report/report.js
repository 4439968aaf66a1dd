"use strict";
// Each table holds its exact counts at every step of the slider, from a threshold of 1 down to 0.
{
  const slider = document.getElementById("threshold");
  const sweeps = document.querySelectorAll(".sweep");
  const counts = ["tp", "fp", "fn", "tn"];
  const cell = (sweep, name) => sweep.querySelector(`[data-show="${name}"]`);
  const rate = (hits, rows) => (rows ? (hits / rows).toFixed(3) : "–");
  const showRates = (sweep) => {
    const [tp, fp, fn, tn] = counts.map((name) => Number(cell(sweep, name).textContent));
    cell(sweep, "precision").textContent = rate(tp, tp + fp);
    cell(sweep, "recall").textContent = rate(tp, tp + fn);
    cell(sweep, "f1").textContent = rate(2 * tp, 2 * tp + fp + fn);
    cell(sweep, "accuracy").textContent = rate(tp + tn, tp + fp + fn + tn);
  };
  const move = () => {
    const step = Math.round((1 - slider.value) / slider.step);
    document.querySelector("output").textContent = slider.value;
    for (const sweep of sweeps) {
      cell(sweep, "threshold").textContent = slider.value;
      for (const name of counts) {
        cell(sweep, name).textContent = sweep.dataset[name].split(" ")[step];
      }
      showRates(sweep);
    }
  };
  sweeps.forEach(showRates);
  slider?.addEventListener("input", move);
  slider?.addEventListener("change", move);
}
