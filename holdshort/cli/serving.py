"""What `console` and `monitor` share."""

import sys
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

from holdshort.cli.options import option
from holdshort.cli.output import emit

if TYPE_CHECKING:
    from holdshort.web.server import Served

Port = Annotated[int | None, option("N", "Default: 8765, or any free one if that is taken.")]


def announcer(advice: str, browse: bool, as_json: bool) -> Callable[["Served"], None]:
    def announce(result: "Served") -> None:
        emit(result, as_json, lambda _: print(f"Open {result['url']} in a browser. {advice}"))
        sys.stdout.flush()
        if browse:
            import webbrowser

            # With some browsers this call lasts until the browser is closed, and the page must be served meanwhile.
            threading.Thread(target=webbrowser.open, args=[result["url"]], daemon=True).start()

    return announce
