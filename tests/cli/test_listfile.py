import json
import unicodedata

import pytest

from hdrfuse.cli import main
from hdrfuse.cli.listfile import expand
from hdrfuse.files import FileError
from tests.files.cards import bracket

from .running import PLAIN, run

NAMES = ["a b.jpg", "shots/café.jpg", "#3.jpg"]
TEXT = "\n".join(NAMES)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "shots").mkdir()
    for name in NAMES:
        (tmp_path / name).touch()
    return tmp_path


def read(folder, data):
    (folder / "list.txt").write_bytes(data)
    return expand([f"@{folder / 'list.txt'}"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("\n", "\r\n") + "\r\n",
        TEXT.replace("\n", "\r"),
        "# the harbour\n\n " + TEXT.replace("\n", " \t\n\n"),
        "\n".join(f'"{name}"' for name in NAMES),
        TEXT.replace("/", "\\"),
        unicodedata.normalize("NFD", TEXT),
    ],
    ids=["plain", "crlf", "cr", "padded", "quoted", "backslashes", "decomposed"],
)
def test_lists_as_editors_save_them(folder, text, encoding):
    paths = read(folder, text.encode(encoding))
    assert all(path.samefile(folder / name) for path, name in zip(paths, NAMES, strict=True))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"a b.jpg\nlost.jpg", "line 2: there is no file lost.jpg"),
        (b"# nothing\n", "lists no files"),
        (TEXT.encode("cp1252"), "line 2: .*save the list as UTF-8"),
        (TEXT.encode("utf-16-le"), "not a list of names"),
    ],
)
def test_a_bad_list_is_explained(folder, data, cause):
    with pytest.raises(FileError, match=rf"list\.txt.*{cause}"):
        read(folder, data)


def test_a_name_may_be_relative_to_the_current_folder_unless_that_is_ambiguous(folder, monkeypatch):
    monkeypatch.chdir(folder / "shots")
    assert read(folder, "café.jpg".encode())[0].samefile(folder / NAMES[1])
    (folder / "café.jpg").touch()
    with pytest.raises(FileError, match="could be"):
        read(folder, "café.jpg".encode())


def test_a_list_is_utf8_in_any_locale(folder):
    paths = bracket(folder, "é")
    (folder / "list.txt").write_text("\n".join(path.name for path in paths), encoding="utf-8")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    arguments = [f"@{folder / 'list.txt'}", "-o", folder / "out.jpg", *PLAIN]
    assert run("fuse", *arguments, environment=ascii_only) == (0, "", "")


def test_wildcards_are_expanded_but_real_names_are_not(folder, monkeypatch):
    monkeypatch.chdir(folder)
    for name in ("@1.png", "[1].png", "1.png"):
        (folder / name).touch()
    paths = expand(["*.jpg", "@1.png", "[1].png"])
    assert list(map(str, paths)) == ["#3.jpg", "a b.jpg", "@1.png", "[1].png"]


@pytest.mark.parametrize("pattern", ["*.jpg", "a?.jpg", "a[0-2].jpg"])
def test_square_brackets_in_a_folders_name_are_no_wildcard(tmp_path, pattern):
    paths = bracket(tmp_path / "trip [2024]")
    bracket(tmp_path / "trip 2")
    assert expand([str(tmp_path / "trip [2024]" / pattern)]) == paths


def test_calibrate_and_score_expand_wildcards(tmp_path, capsys):
    paths = bracket(tmp_path / "trip [2024]", size=(192, 192))
    outcomes = []
    for frames in ([str(paths[0].with_name("*.jpg"))], list(map(str, paths))):
        response = tmp_path / f"{len(frames)}.json"
        assert main(["calibrate", *frames, "-o", str(response)]) == 0
        capsys.readouterr()
        assert main(["score", str(paths[0].with_name("?1.jpg")), *frames, "--json"]) == 0
        outcomes.append((response.read_text(), json.loads(capsys.readouterr().out)))
    assert outcomes[0] == outcomes[1]
    assert main(["score", str(paths[0].with_name("*.jpg")), *frames]) == 1
    assert "names 3 files" in capsys.readouterr().err
