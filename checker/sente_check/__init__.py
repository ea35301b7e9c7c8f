"""Checks the certificates of Sente. It shares no code with the solver."""
