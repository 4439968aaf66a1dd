/** Fits a model's output stage to held-out rows: calibration, a threshold and intervals. */
package mlx.calibrate;
