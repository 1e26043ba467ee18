"""Keep Streamlit from making requests of its own."""

from streamlit import net_util


def forbid_address_lookup() -> None:
    """It asks a web service for the public address, for its banner and for each foreign WebSocket origin.

    No option turns that off.
    """
    vars(net_util)["get_external_ip"] = lambda: None
