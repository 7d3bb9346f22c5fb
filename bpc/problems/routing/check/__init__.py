"""The rules and costs of routing. None of this is shared with the model or the engine."""
