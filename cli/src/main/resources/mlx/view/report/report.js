"use strict";
// Each table holds its exact counts at every step of the slider, from a threshold of 1 down to 0.
{
  const slider = document.getElementById("threshold");
  const rate = (hits, rows) => (rows ? (hits / rows).toFixed(3) : "–");
  const update = () => {
    const step = Math.round((1 - slider.value) / slider.step);
    document.querySelector("output").textContent = slider.value;
    for (const sweep of document.querySelectorAll(".sweep")) {
      const [tp, fp, fn, tn] = ["tp", "fp", "fn", "tn"].map((name) =>
        Number(sweep.dataset[name].split(" ")[step]),
      );
      const shown = {
        tp,
        fp,
        fn,
        tn,
        precision: rate(tp, tp + fp),
        recall: rate(tp, tp + fn),
        f1: rate(2 * tp, 2 * tp + fp + fn),
        accuracy: rate(tp + tn, tp + fp + fn + tn),
      };
      for (const cell of sweep.querySelectorAll("[data-show]")) {
        cell.textContent = shown[cell.dataset.show];
      }
    }
  };
  if (slider) {
    slider.addEventListener("input", update);
    slider.addEventListener("change", update);
    update();
  }
}
