/** ONNX graphs: tensors that operators compute from one another, and the file that holds them. */
package mlx.onnx;
