"""A vehicle's feasible timetables as a decision diagram, within a budget."""
