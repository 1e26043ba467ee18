"""The panel that hands the work to others: a QR code, the link and the files."""

import os
from collections.abc import Mapping
from functools import lru_cache
from urllib.parse import urlencode

import segno
import streamlit as st
from markupsafe import Markup

from socialfair_core import Instance
from socialfair_ui.markup.blocks import muted, notice, paragraph
from socialfair_ui.network import listens_on_network, reachable_urls
from socialfair_ui.parts.display import show
from socialfair_ui.parts.widgets import menu
from socialfair_ui.paths import PACKAGE, SITE
from socialfair_ui.share.downloads import instance_downloads
from socialfair_ui.state.address import TOO_LARGE
from socialfair_ui.state.session import workspace
from socialfair_ui.state.short_links import PARAMETER, code_for

_QR_CODE = Markup(
    '<div class="handout"><details><summary title="Enlarge or shrink the code">'
    '<img src="{image}" alt="QR code of the short link"><b>{link}</b></summary></details><div>{words}</div></div>'
)


def share_panel(instance: Instance, parameters: Mapping[str, str]) -> None:
    with st.container(key="share-panel"):
        if parameters["i"] == TOO_LARGE:
            show(paragraph("Your tables are too large for a link or a QR code. Hand out their file instead."))
        else:
            _links(parameters)
        if workspace().draft.problems:
            show(notice("warning", "A cell that is not a number is saved with the number it had before."))
        instance_downloads(instance)


def _links(parameters: Mapping[str, str]) -> None:
    place = st.empty()
    if url := reachable_url():
        remark = "It works while this server runs."
        with place:
            link = f"{url}?{PARAMETER}={code_for(parameters)}"
            show(qr_code(link, "Scan to open this page", "Everyone gets a copy of their own.", remark))
        lasting = "The whole link holds your tables and choices, so it also works after a restart:"
    else:
        with place:
            show(out_of_reach())
        lasting = "On this computer, this link brings back your tables and choices:"
    show(paragraph(lasting))
    st.code(f"{url or st.context.url or ''}?{urlencode(parameters, errors='replace')}", language=None)


def reachable_url(key: str = "share-address") -> str | None:
    """This page's address for other devices. If there are several, it draws a menu."""
    choices = reachable_urls(st.context.url or "", st.get_option("server.address"))
    return menu("Address of this computer", choices, key) if len(choices) > 1 else next(iter(choices), None)


@lru_cache(64)
def qr_code(link: str, title: str, purpose: str, remark: str = "") -> Markup:
    words = (
        paragraph(title, "strong")
        + paragraph(f"{purpose} Click the code to fill the screen.")
        + muted(f"{remark} If a phone cannot open it, check that it is on the same network.")
    )
    return _QR_CODE.format(image=segno.make_qr(link).png_data_uri(border=3), link=link, words=words)


def out_of_reach() -> Markup:
    heading = Markup("<b>Phones and other computers cannot reach this dashboard.</b>")
    if listens_on_network(st.get_option("server.address")):
        return notice("warning", heading, "This computer is on no network. Connect it, and open this panel again.")
    return notice(
        "warning",
        heading,
        "For a QR code, end the server with Ctrl-C and start it like this. Your work stays in the address bar.",
        Markup("<code>{}</code>").format(_command_for_a_class()),
        "Anyone on the network can then use it, with no login.",
    )


def _command_for_a_class() -> str:
    """In the way that this server was started."""
    if PACKAGE in SITE.parents:
        return "socialfair --host 0.0.0.0"
    if "UV" in os.environ:
        return "uv run socialfair --open --host 0.0.0.0"
    return "make run HOST=0.0.0.0" if "MAKELEVEL" in os.environ else "python -m socialfair_ui.cli --host 0.0.0.0"
