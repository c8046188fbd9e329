import stat
import sys
import tempfile

import pytest

from kswap.system.files import check_writable, write_atomically


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes")
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_overwriting_keeps_permissions_and_links(tmp_path, mode):
    file, link = tmp_path / "out.csv", tmp_path / "link.csv"
    file.write_text("old")
    file.chmod(mode)
    link.symlink_to(file)
    write_atomically(link, "new")
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("new", mode)
    assert link.is_symlink()


def test_probing_a_folder_needs_no_tempfile_and_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.delattr(tempfile, "TemporaryFile")
    check_writable(tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.replace", "pathlib.Path.open"])
def test_a_failed_write_names_its_file(tmp_path, monkeypatch, step):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"No space.*route\.csv"):
        patch.setattr(step, full)
        write_atomically(tmp_path / "route.csv", "new")
    assert not list(tmp_path.iterdir())
