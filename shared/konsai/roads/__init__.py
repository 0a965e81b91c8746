"""Routing on the road network that an area keeps. Importing any of it loads scipy."""
