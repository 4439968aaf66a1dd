/** A model with its recipe as an ONNX graph, and a model of format 1 as a portable one. */
package mlx.export;
