"""A day as stored records, and the changes to store and announce."""
