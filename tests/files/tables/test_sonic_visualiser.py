from hypothesis import given
from support.tables import CURVES, in_one_folder, points, refusal


def layer(curve, unit="Hz"):
    rows = "".join(f'<point frame="{time * 48000:.0f}" value="{value}" label="a &amp; b"/>\n' for time, value in curve)
    model = f'<model id="1" sampleRate="48000" type="sparse" dimensions="2" dataset="0" units="{unit}"/>'
    return f'<?xml version="1.0"?>\n<!DOCTYPE sonic-visualiser>\n<sv><data>{model}<dataset>{rows}</dataset></data></sv>'


@in_one_folder
@given(CURVES)
def test_any_layer_comes_back(curve):
    assert points(layer(curve), "layer.svl") == curve
    assert "not in Hz" in refusal(layer(curve, "dB"))
    assert "not valid XML" in refusal(layer(curve)[:-9])
