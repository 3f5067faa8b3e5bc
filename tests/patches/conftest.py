import pytest
from support.pd import Pd, reporter


@pytest.fixture
def pd(tmp_path):
    """Opens a patch of these objects with a connection. `[r NAME]` feeds each object that `fed` names."""
    opened = []

    def start(port, objects, cords=(), fed=(), reported=None, folder=tmp_path, **options):
        objects, cords = {"connection": f"pt.connect {port}"} | objects, list(cords)
        for target in fed:
            name = target.partition(".")[0]
            objects[f"to_{name}"] = f"r {name}"
            cords.append(f"to_{name} {target}")
        for tag, source in ({"online": "connection", "refused": "connection.1"} | (reported or {})).items():
            more_objects, more_cords = reporter(tag, source)
            objects, cords = objects | more_objects, cords + more_cords
        opened.append(Pd(folder, objects, cords, **options))
        return opened[-1]

    yield start
    for each in opened:
        each.__exit__()
