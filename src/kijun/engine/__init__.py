"""Runs queries from strangers: a guard, limits, and worker processes that can be killed."""
