"""Stops' aliases as translations. An alias has no language, so its script must tell."""

from collections.abc import Sequence

from konsai.formats.gtfs_flex.draft import Draft, one_line
from konsai.formats.phrases import some_of
from konsai.formats.scripts import is_kana, is_latin
from konsai.model.travel import Stop


def name_of(stop: Stop) -> str:
    return one_line(stop.name or "") or stop.id


def add_translations(draft: Draft, stops: Sequence[Stop], language: str) -> None:
    unsaid = []
    for stop in stops:
        said = {language.partition("-")[0]}
        for alias in filter(None, map(one_line, stop.aliases)):
            tag = "ja-Hrkt" if is_kana(alias) else None
            # Beside a name in the same letters, it is just another name.
            if is_latin(alias) and not is_latin(name_of(stop)):
                tag = "en"
            if tag is None or tag in said:
                unsaid.append(alias)
                continue
            said.add(tag)
            draft.add(
                "translations",
                table_name="stops",
                field_name="stop_name",
                language=tag,
                translation=alias,
                record_id=stop.id,
            )
    if unsaid:
        draft.warnings.append(
            f"a stop has one reading and one English name in a feed; left out {some_of(unsaid)}"
        )
