"""Rooms: a host opens rounds, and people answer them on their phones.

The three uses differ only in their fields and in how they judge the numbers, so they share one table, route and sheet.
The routes never search: what takes a search is done for the host, through the queue, and saved with the round. Phones
and the host's page poll one short stamp of the room, and redraw only when it has changed.
"""
