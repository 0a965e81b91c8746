"""Apps take a higher revision for newer, so an area that goes back in time counts on."""

# A multiple of the number of commands that an area remembers, which are placed by revision.
_STEP = 1 << 20


def revision_past(revision: int, announced: int) -> bytes:
    """The revision for an area that is restored at one, when another has been seen."""
    steps = (announced - revision) // _STEP + 1 if announced > revision else 0
    return b"%d" % (revision + steps * _STEP)
