import json
import os

import pytest

from hdrfuse.cli import main
from tests.files.cards import bracket, exif_of, save, scene, truncate

from .running import PLAIN, linux_only, only_line, run, start

BATCH = ["batch", "card", "-o", "out", *PLAIN]


@pytest.fixture(autouse=True)
def card(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for index, name in enumerate("abcd"):
        bracket(tmp_path / "card", name, seed=index, second=60 * index)
    save(tmp_path / "card" / "single.jpg", scene(9), exif=exif_of(900))
    return tmp_path / "card"


def test_piped_output_is_plain_lines():
    status, out, err = run(*BATCH)
    assert (status, err) == (0, "")
    assert out.replace(os.sep, "/").splitlines()[3:] == [
        "fused out/d0_fused3.jpg: d0.jpg, d1.jpg, d2.jpg",
        "skipped card/single.jpg: a single shot",
        "4 fused, 1 skipped",
    ]


@linux_only
def test_a_terminal_gets_a_progress_bar():
    import pty

    ours, theirs = pty.openpty()
    with os.fdopen(ours, "rb", buffering=0) as screen, os.fdopen(theirs, "wb") as terminal:
        with start(
            *BATCH, stderr=terminal, environment={"TQDM_NCOLS": "80", "TQDM_NROWS": "9"}
        ) as process:
            assert process.wait(60) == 0
        assert b"0/4" in screen.read(4096)


def test_json_is_all_that_is_printed(card, capsys):
    truncate(card / "b1.jpg")
    assert main([*BATCH, "--json"]) == 1
    out, err = capsys.readouterr()
    outcome = json.loads(out)
    assert [one["status"] for one in outcome["brackets"]] == ["fused", "failed", "fused", "fused"]
    assert set(outcome["brackets"][0]) == {"inputs", "output", "status", "error", "warnings"}
    assert outcome["skipped"] == [{"path": f"card{os.sep}single.jpg", "reason": "a single shot"}]
    assert "b1.jpg" in only_line(err)


def test_a_dry_run_lists_the_brackets_and_writes_nothing(tmp_path, capsys):
    assert main([*BATCH, "--dry-run"]) == 0
    assert capsys.readouterr().out.endswith("4 planned, 1 skipped\n")
    assert not (tmp_path / "out").exists()


def test_a_doubt_is_a_warning_and_count_settles_it(card, capsys):
    save(card / "b1.jpg", scene(7), exif=exif_of(60.3))
    save(card / "b2.jpg", scene(8, 2), exif=exif_of(60.6, 0.04))
    assert main([*BATCH, "--dry-run", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["doubtful"] == [[f"card{os.sep}b{index}.jpg" for index in range(3)]]
    assert "b0.jpg, b1.jpg, b2.jpg: unsure whether" in err
    assert main([*BATCH, "--dry-run", "--count", "3", "--by-name"]) == 0
    assert capsys.readouterr().out.endswith("4 planned, 1 skipped\n")


def test_a_folder_without_brackets_is_an_error(tmp_path, capsys):
    (tmp_path / "empty").mkdir()
    assert main(["batch", "empty", "-o", "out"]) == 1
    assert "no brackets found" in only_line(capsys.readouterr().err)


@linux_only
def test_an_interrupted_batch_leaves_whole_files_and_resumes(tmp_path, capsys):
    interrupt = (
        "import signal, time; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "os.fsync = lambda _: (os.kill(os.getpid(), signal.SIGINT), time.sleep(0.5))"
    )
    outcome = run(*BATCH, "--jobs", 1, before=interrupt)
    assert outcome == (130, "", "hdrfuse: error: interrupted\n")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["a0_fused3.jpg"]
    assert main(BATCH) == 0
    assert capsys.readouterr().out.endswith("1 kept, 3 fused, 1 skipped\n")
