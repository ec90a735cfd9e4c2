"""Cost policies, and the rules that turn a fit into advice."""
