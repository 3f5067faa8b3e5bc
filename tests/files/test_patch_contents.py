import re

from hypothesis import given
from hypothesis import strategies as st

from pytimbre.files.patch_contents import pd_contents

WORDS = st.lists(st.text("ab é,;\\$.", min_size=2, max_size=8), min_size=1, max_size=5)


@given(st.lists(WORDS, max_size=4), st.sampled_from([" ", "\n"]))
def test_what_pd_has_saved_is_read_back(messages, space):
    lines = [space.join(["#A", "saved", *(re.sub(r"([ ,;\\$])", r"\\\1", word) for word in each)]) for each in messages]
    assert pd_contents("#N canvas 0 0 9 9 12;\n" + "".join(f"{line};\n" for line in lines)).messages == messages


@given(st.text("#XA objmsgsaved0\\;,\n"))
def test_any_text_after_a_canvas_gives_only_whole_entries(text):
    objects, messages = pd_contents(f"#N canvas;#X msg 0 0 {text}")
    assert all(objects + messages)
