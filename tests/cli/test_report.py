from hdrfuse.cli import main
from tests.files.cards import bracket, exif_of, save, scene, truncate

from .running import PLAIN, linux_only

AWKWARD = "<img src=x onerror=document.title=1> \"'&amp; #?% é"


def batch(folder, *words):
    return main(["batch", str(folder / "card"), "-o", str(folder / "out"), *PLAIN, *words])


@linux_only
def test_the_page_shows_frames_beside_results_under_their_own_names(tmp_path, browser):
    good = bracket(tmp_path / "card", AWKWARD)
    truncate(bracket(tmp_path / "card", f"z{AWKWARD}", second=60)[1])
    save(tmp_path / "card" / f"{AWKWARD}.jpg", scene(), exif=exif_of(900))
    assert batch(tmp_path, "--report") == 1
    browser.get((tmp_path / "out" / "report.html").as_uri())

    assert browser.title == "Fused brackets"
    fused, failed, skipped = browser.find_elements("tag name", "section")
    captions = [caption.text for caption in fused.find_elements("tag name", "figcaption")]
    assert captions == [f"{AWKWARD}0_fused3.jpg", *(path.name for path in good)]
    assert f"z{AWKWARD}1.jpg: cannot read" in failed.text
    assert f"{AWKWARD}.jpg: a single shot" in skipped.text
    images = browser.find_elements("tag name", "img")
    assert [image.get_property("naturalWidth") for image in images] == [96] * 6
    assert len({image.location["y"] for image in images[:4]}) == 1

    images[0].click()
    assert browser.execute_script("return document.contentType") == "image/jpeg"


def test_only_an_earlier_report_is_replaced_unasked(tmp_path, capsys):
    bracket(tmp_path / "card")
    assert batch(tmp_path, "--report") == batch(tmp_path, "--report") == 0
    assert "(kept)" in (tmp_path / "out" / "report.html").read_text()
    (tmp_path / "mine.html").write_text("mine")
    assert batch(tmp_path, "--report", str(tmp_path / "mine.html")) == 1
    assert "already exists" in capsys.readouterr().err
    assert (tmp_path / "mine.html").read_text() == "mine"
