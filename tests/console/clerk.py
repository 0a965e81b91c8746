"""What a clerk does and looks at on the day view."""

import re


def type_answers(page, *answers):
    """Types each answer and Enter, from the field that has the focus on."""
    for answer in answers:
        page.keyboard.insert_text(answer)
        page.keyboard.press("Enter")


def type_booking(page, *answers):
    """From, to, time, return, contact and note. The last one books."""
    page.get_by_role("combobox", name="From").focus()
    type_answers(page, *answers)


def outcome(page):
    return page.get_by_role("status", name="Result of the booking")


def change_outcome(page):
    return page.get_by_role("dialog").last.get_by_role("status", name="Result of the change")


def rides(page, name="", van="van-1"):
    return page.get_by_role("group", name=van).get_by_role("button", name=re.compile(f"{name}.*→"))


def open_booking(page, name):
    page.get_by_role("table", name="Requests").get_by_role("button", name=name).click()
    return page.get_by_role("dialog", name=name).first


def total(page, label):
    return page.locator(f".figures dt:text-is('{label}') + dd").filter(visible=True)
