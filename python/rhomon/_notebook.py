"""Showing a report in a notebook."""

import html


def framed(page: str) -> str:
    """A whole page, as an element of another. Its styles and scripts cannot reach that one."""
    return (
        '<iframe title="rhomon report" sandbox="allow-scripts" '
        'style="width: 100%; height: 720px; border: 0" '
        f'srcdoc="{html.escape(page)}"></iframe>'
    )
