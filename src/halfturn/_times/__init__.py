"""How times come in: their forms, their options, and a frame tree's nanoseconds."""
