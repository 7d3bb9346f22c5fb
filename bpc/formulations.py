"""The path by which the manual of version 0.1 imports these names of `bpc.framework`."""

from bpc.framework import Plan, model_of

__all__ = ["Plan", "model_of"]
