"""The pages and linked-data documents, for the server and for a static export."""
