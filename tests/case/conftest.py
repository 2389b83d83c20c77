import pytest

from expansion.case.tables import Files, SeriesFile
from expansion.errors import InputError


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file and read a series from it."""

    def read(content, **keys):
        (tmp_path / "data.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return Files(tmp_path).series(SeriesFile(file="data.csv", **keys))

    return read


@pytest.fixture
def refusal(read):
    """The message with which such a file is refused."""

    def refusal(content, **keys):
        with pytest.raises(InputError) as caught:
            read(content, **keys)
        assert all(finding.remedy and finding.file for finding in caught.value.findings)
        return str(caught.value)

    return refusal


@pytest.fixture
def load(tmp_path):
    """Load a case with a common head, the given rest, and tables given as `name=text`."""
    from expansion.case.loading import load as load_case

    head = "format: 1\nyears: [2020, 2030]\ninterest_rate: 5 %\n"

    def load(text, **tables):
        for name, content in tables.items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        (tmp_path / "case.yaml").write_text(head + text, encoding="utf-8")
        return load_case(tmp_path)

    return load
