"""What answers strangers' queries, in worker processes that can be killed."""
