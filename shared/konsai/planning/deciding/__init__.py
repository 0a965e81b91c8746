"""Answers to new requests, and the search that moves requests between vehicles."""
