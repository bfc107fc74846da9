"""Downloads JMA's tables, annexes and reference files into a folder that `kijun build` reads."""
