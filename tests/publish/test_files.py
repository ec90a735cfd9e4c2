import pytest

from reliakit.publish.files import write_whole


def test_text_is_utf8_with_its_line_ends_untouched(tmp_path):
    write_whole(tmp_path / "a.txt", "β\r\n1\n")
    assert (tmp_path / "a.txt").read_bytes() == b"\xce\xb2\r\n1\n"


def test_replaces_a_file_and_leaves_no_other(tmp_path):
    path = tmp_path / ("long" * 62)
    write_whole(path, b"old")
    write_whole(path, b"new")
    assert path.read_bytes() == b"new"
    assert list(tmp_path.iterdir()) == [path]


def test_permissions_are_those_of_any_new_file(tmp_path):
    (tmp_path / "plain").touch()
    write_whole(tmp_path / "whole", "")
    assert (tmp_path / "whole").stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    (tmp_path / "folder").mkdir()
    with pytest.raises(OSError):
        write_whole(tmp_path / "folder", "text")
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]
