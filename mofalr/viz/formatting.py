"""Turning values into text, and keeping a user's text plain wherever it is shown."""

import html
import re


def markdown(text: str) -> str:
    """For anything that Streamlit renders as Markdown: messages, captions, widget labels."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", lambda match: "\\" + match[0], text)
    # Streamlit finds :icons:, links and arrows after Markdown has removed the backslashes; a word joiner hides them.
    return re.sub(r"(\\:(?=\S)|\\@|www(?=\\\.)|\\-(?=\\[->])|\\<(?=\\[-=])|\\[>~](?=\\=))", "\\1\u2060", escaped)


def plotly(text: str) -> str:
    """For a plot's titles, legend and hover labels, which understand some HTML and %{…} templates."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def axis_title(name: str) -> str:
    """A name such as f1 or x12 gets its subscript."""
    return name.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")) if re.fullmatch(r"[fx]\d+", name) else plotly(name)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def number(value: float | None, digits: int = 3) -> str:
    if value is None or value != value:
        return "–"
    if value == 0 or 0.001 <= abs(value) < 1e6:
        text = f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value:.{digits}g}"
    else:
        mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
        text = f"{mantissa}e{int(exponent)}" if exponent else mantissa
    return re.sub(r"^-", "−", text)
