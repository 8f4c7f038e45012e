import pytest

import hdrfuse
from hdrfuse.cli import main
from hdrfuse.files import fuse_files
from tests.files.cards import bracket, save, scene, truncate, write_any

from .running import PLAIN, linux_only, only_line, run


@pytest.fixture
def frames(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return [path.name for path in bracket(tmp_path, "Straße 写真 ", suffix="JPG")]


def test_version():
    assert run("--version") == (0, f"hdrfuse {hdrfuse.__version__}\n", "")


@pytest.mark.parametrize("command", ["", "fuse", "batch", "select", "calibrate", "score", "demo"])
def test_help_has_examples(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert f"  hdrfuse {command}" in capsys.readouterr().out


@pytest.mark.parametrize("locale", ["de_DE.UTF-8", "C"])
def test_success_is_silent_and_the_locale_changes_nothing(frames, tmp_path, locale):
    arguments = ["--brightness", "-0,5", "--contrast", "1/4", "--saturation", "0.5"]
    outcome = run("fuse", *frames, "-o", "out.jpg", *arguments, environment={"LC_ALL": locale})
    assert outcome == (0, "", "")
    expected = fuse_files(frames, "expected.jpg", brightness=-0.5, contrast=0.25, saturation=0.5)
    assert (tmp_path / "out.jpg").read_bytes() == expected.read_bytes()


@pytest.mark.parametrize(
    ("words", "keywords"),
    [
        ("--wrap horizontal --threads 1", {"wrap": "horizontal"}),
        (
            "--exact --lam 2,5 --radius 2 --eps 0.1",
            {"exact": True, "lam": 2.5, "radius": 2, "eps": 0.1},
        ),
        ("--downsample 4", {"downsample": 4}),
        ("--depth 16 --compression LZW", {"depth": 16, "compression": "lzw"}),
        ("--deghost --reference 0", {"deghost": True, "reference": 0}),
        ("--no-deghost --reference 0", {"deghost": False, "reference": 0}),
    ],
)
def test_options_mean_what_they_do_in_python(frames, tmp_path, words, keywords):
    assert main(["fuse", *frames, "-o", "out.tif", *PLAIN, *words.split()]) == 0
    expected = fuse_files(frames, "expected.tif", method="paper", align=False, **keywords)
    default = fuse_files(frames, "default.tif", method="paper", align=False)
    assert (tmp_path / "out.tif").read_bytes() == expected.read_bytes() != default.read_bytes()


def test_a_list_a_reference_by_name_and_options_between_files(frames, tmp_path):
    (tmp_path / "list").write_text("\n".join(frames[1:]), encoding="utf-8")
    assert (
        main(["fuse", frames[0], "-o", "out.jpg", "@list", "--reference", frames[2], *PLAIN]) == 0
    )
    expected = fuse_files(frames, "expected.jpg", method="paper", align=False, reference=2)
    assert (tmp_path / "out.jpg").read_bytes() == expected.read_bytes()


def test_a_warning_is_one_line(frames, capsys):
    assert main(["fuse", *frames[:2], frames[1], "-o", "out.jpg", *PLAIN]) == 0
    expected = f"hdrfuse: warning: {frames[1]} and {frames[1]} have the same exposure\n"
    assert capsys.readouterr().err == expected


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["fuze"], "fuze"),
        (["fuse", "a", "b"], "--output"),
        (["fuse", "a", "b", "-o", "c.jpg", "--contrast", "lots"], "--contrast: 'lots'"),
    ],
)
def test_misuse_is_one_line(words, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(words)
    assert cause in only_line(capsys.readouterr().err)


def test_a_folder_points_to_batch(tmp_path, capsys):
    assert main(["fuse", str(tmp_path), "-o", str(tmp_path / "out.jpg")]) == 1
    assert "is a folder; name its files, or use hdrfuse batch" in capsys.readouterr().err


def test_a_name_cannot_break_the_line_or_drive_the_terminal(frames, capsys):
    assert main(["fuse", *frames[:2], "a\n\x1b[2J.jpg", "-o", "out.jpg", *PLAIN]) == 1
    assert r"a\n\x1b[2J.jpg" in only_line(capsys.readouterr().err)


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "dng"])
def test_a_truncated_file_is_one_line_that_names_it(frames, tmp_path, suffix):
    path = tmp_path / f"cut.{suffix}"
    truncate(write_any(path, scene()))
    status, out, err = run("fuse", *frames[:2], path, "-o", "out.jpg", *PLAIN)
    assert (status, out) == (1, "")
    assert path.name in only_line(err)
    assert len(list(tmp_path.iterdir())) == 4


@linux_only
@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp"])
def test_a_full_disk_leaves_no_file(frames, tmp_path, suffix):
    limit = (
        "import sys; sys.dont_write_bytecode = True\n"  # Python would cache it cut short.
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))"
    )
    status, _, err = run("fuse", *frames, "-o", f"out.{suffix}", *PLAIN, before=limit)
    assert status == 1
    assert f"out.{suffix}: cannot write" in only_line(err)
    assert len(list(tmp_path.iterdir())) == 3


@linux_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_an_interrupt_while_writing_leaves_no_file(frames, tmp_path, name):
    interrupt = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"os.fsync = lambda _: signal.raise_signal(signal.{name})"
    )
    outcome = run("fuse", *frames, "-o", "out.jpg", *PLAIN, before=interrupt)
    assert outcome == (130, "", "hdrfuse: error: interrupted\n")
    assert len(list(tmp_path.iterdir())) == 3


def test_fusing_jpegs_loads_no_other_codec_or_command(frames):
    listing = "import atexit; atexit.register(lambda: print(*sys.modules))"
    status, out, _ = run("fuse", *frames, "-o", "out.jpg", *PLAIN, before=listing)
    unwanted = {"tifffile", "imagecodecs", "rawpy", "pillow_heif", "tqdm", "hdrfuse.cli.batch"}
    assert (status, unwanted & set(out.split())) == (0, set())


def test_an_ignored_option_is_one_warning_line(frames):
    outcome = run("fuse", *frames, "-o", "out.jpg", "--eps", "0.1")
    assert outcome == (0, "", "hdrfuse: warning: the detail method ignores eps\n")


@pytest.mark.parametrize(("patience", "has_bar"), [(0, True), (1000, False)])
def test_a_terminal_shows_a_bar_only_for_long_work(frames, monkeypatch, capsys, patience, has_bar):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("hdrfuse.cli.messages._PATIENCE", patience)
    assert main(["fuse", *frames, "-o", "out.jpg"]) == 0
    shown = capsys.readouterr().err
    assert ("fusing:" in shown) == has_bar
    assert not shown.rstrip("\r").rpartition("\r")[2].strip()


@linux_only
def test_an_interrupt_does_not_wait_for_a_decoder(frames, tmp_path):
    stuck = (
        "import signal, threading, simplejpeg\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def decode(*_, **__): os.kill(os.getpid(), signal.SIGINT); threading.Event().wait()\n"
        "simplejpeg.decode_jpeg = decode"
    )
    outcome = run("fuse", *frames, "-o", "out.jpg", "--threads", 1, before=stuck)
    assert outcome == (130, "", "hdrfuse: error: interrupted\n")
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize("length", [3, 100, -500])
def test_the_head_start_hides_no_damage(frames, tmp_path, capsys, length):
    cut = tmp_path / frames[0]
    cut.write_bytes(cut.read_bytes()[:length])
    assert main(["fuse", *frames, "-o", "out.jpg"]) == 1
    assert f"{frames[0]}: cannot read" in only_line(capsys.readouterr().err)


def test_the_head_start_on_jpegs_changes_no_byte(tmp_path):
    paths = [*bracket(tmp_path), save(tmp_path / "grey.jpg", scene(stops=1)[..., 1])][::-1]
    assert main(["fuse", *map(str, paths), "-o", str(tmp_path / "command.png")]) == 0
    called = fuse_files(paths, tmp_path / "called.png")
    assert (tmp_path / "command.png").read_bytes() == called.read_bytes()
