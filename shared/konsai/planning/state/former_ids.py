"""What a booking was before a change lives on under an id of its own, which users never see."""


def former_id(request: str, count: int) -> str:
    """The id of what a request was before a change. No user's id holds a control character."""
    return f"{request}\0{count}"


def public_id(request: str) -> str:
    return request.partition("\0")[0]
