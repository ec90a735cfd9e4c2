"""A user's file, turned into checked events and a ledger of every row."""
