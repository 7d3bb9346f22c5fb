"""The built-in kinds of problem. They use only `bpc.framework` and what `pricing` exports."""
