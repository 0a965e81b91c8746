import io
import zipfile

from tests.services.hamlet import STOPS, hamlet
from tests.services.live import AREA


async def test_the_operator_downloads_the_current_feed_without_houses(live):
    refusal = await live.call("GET", f"{AREA}/gtfs.zip", expect=422)
    assert "lat and lon" in refusal.json()["detail"]
    stops = [
        {"id": s, "lat": 36 + i / 50, "lon": 138.0, "house": s == "farm"}
        for i, s in enumerate(STOPS)
    ]
    await live.put_area(hamlet(stops=stops))
    query = "?agency=Sample+Van&since=2030-04-01&days=7"
    response = await live.call("GET", f"{AREA}/gtfs.zip{query}", expect=200)
    with zipfile.ZipFile(io.BytesIO(response.content)) as archive:
        text = b"".join(map(archive.read, archive.namelist())).decode()
    assert ("Sample Van" in text, "clinic" in text, "farm" in text) == (True, True, False)
    preview = await live.get(f"{AREA}/gtfs{query}")
    assert preview["summary"] == "4 stops, 1 trip, 2030-04-01 to 2030-04-07; 1 house left out"
    assert any("URL" in warning for warning in preview["warnings"])
    refusal = await live.call("GET", f"{AREA}/gtfs.zip?url=nowhere", expect=422)
    assert "web address" in refusal.json()["detail"]
    app = await live.issue("app", area="hamlet", owner="taxi")
    await app.call("GET", f"{AREA}/gtfs.zip", expect=403)
