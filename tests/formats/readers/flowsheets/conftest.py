import pytest
import yaml

from plotplan.formats.convert import convert


@pytest.fixture
def converted(tmp_path, notices):
    def converted(source):
        convert(source, tmp_path / "plant.yaml", notify=notices.append, overwrite=True)
        return yaml.safe_load((tmp_path / "plant.yaml").read_text(encoding="utf-8"))

    return converted
