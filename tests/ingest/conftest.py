import pytest


@pytest.fixture
def saved(tmp_path):
    """Write a small file, in which ` / ` stands for a line end."""

    def save(text, name="bands.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes((text.replace(" / ", "\n") + "\n").encode(encoding))
        return path

    return save
