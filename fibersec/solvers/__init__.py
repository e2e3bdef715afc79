"""The Python side of the kernels."""
