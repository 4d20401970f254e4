"""The commands, as functions: one module each. They return results and print nothing."""
