import tomllib

from hypothesis import given
from hypothesis import strategies as st

from pytimbre.files.text import toml_value


@given(st.text())
def test_users_text_stays_text_in_a_preset(text):
    assert tomllib.loads(f"a = {toml_value(text)}") == {"a": text}
