import pytest

from mofalr.viz.playback import fonts


def test_a_name_is_drawn_as_itself_if_a_font_has_it():
    if not any("CJK" in path.name for path in fonts._installed()):
        pytest.skip("no font for Chinese is installed")
    words, font = fonts.drawable("质量 kg", 20)
    assert words == "质量 kg" and bytes(font.getmask("质")) != bytes(font.getmask("量"))


def test_letters_that_no_font_has_are_named(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    assert (fonts.drawable("刚度 N", 20)[0], fonts.lacking_letters("刚度 N")) == ("?? N", "刚度")
