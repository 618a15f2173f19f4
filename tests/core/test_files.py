"""Output reaches the disk as a shell's `>` would put it there, but whole or not at all."""

import errno
import io
import os
import stat
import sys

import pytest

import aero
from aero.core.files import atomic_path, check_writable, write_text


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.csv").write_text("old")
    return tmp_path / "old.csv"


def test_a_read_only_file_is_refused(old):
    old.chmod(0o444)
    for attempt in (check_writable, lambda path: write_text(path, "new")):
        with pytest.raises(aero.InputError, match="read-only"):
            attempt(old)
    assert old.read_text() == "old"


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_link_is_followed_and_the_mode_kept(old, link, mode):
    old.chmod(mode)
    link(old, old.with_name("link.csv"))
    write_text(old.with_name("link.csv"), "new")
    assert old.read_text() == "new"
    assert old.with_name("link.csv").samefile(old)
    assert stat.S_IMODE(old.stat().st_mode) == mode


def test_a_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.csv")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_text(pipe, "new")
    assert os.read(reader, 9) == b"new"
    os.close(reader)
    assert pipe.is_fifo()


def test_neither_a_check_nor_a_failure_leaves_a_trace(old):
    def fill_the_disk():
        with atomic_path(old) as temporary:
            temporary.write_text("half")
            raise OSError(errno.ENOSPC, "No space left on device")

    check_writable(old)
    check_writable(old.with_name("new.csv"))
    with pytest.raises(aero.InputError, match="No space"):
        fill_the_disk()
    assert [*old.parent.iterdir()] == [old]
    assert old.read_text() == "old"


@pytest.mark.parametrize(
    "name", ["folder.csv", "absent/a.csv", "dangling.csv", "loop.csv", "n" * 300 + ".csv"]
)
def test_an_output_is_checked_before_the_work(cli, tmp_path, name):
    (tmp_path / "folder.csv").mkdir()
    (tmp_path / "dangling.csv").symlink_to("absent/a.csv")
    (tmp_path / "loop.csv").symlink_to("loop.csv")
    run = cli("schedule", "not-yet-loaded.yaml", "--wind", 5, "--table", tmp_path / name)
    assert run.code == 2
    assert "Cannot write" in run.err


def test_standard_output_on_a_full_disk_gives_one_message(cli, monkeypatch):
    class Full(io.StringIO):
        def write(self, text):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stdout", Full())
    run = cli("--version")
    assert (run.code, run.err) == (
        1,
        "aero: No space left on device. The output is not complete.\n",
    )


def test_help_shows_units_in_brackets(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert "[kW]" in cli("energy", "--help").out
