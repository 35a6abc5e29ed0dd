from ews_app.cli.options import Request


def command(request: Request) -> None:
    """Give the Basel guide to the countercyclical capital buffer: --set country=NAME."""
    from ews_app.topics.buffer.content import content

    request.answer(request.load(), content)
