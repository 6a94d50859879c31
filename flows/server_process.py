"""Prefect's server, as a child process on loopback that never outlives its parent."""

import gc
import os
import socket
import sys
import threading
import time


def main(port: int) -> None:
    """Prints the port that it got, or why it got none. Stops when its input is closed."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        print(os.strerror(error.errno or 0), flush=True)
        return
    origin = f"http://127.0.0.1:{listener.getsockname()[1]}"
    print(listener.getsockname()[1], flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    os.environ["PREFECT_SERVER_CORS_ALLOWED_ORIGINS"] = origin

    # Building the app makes millions of lasting objects, which the collector would walk in vain.
    gc.disable()
    import uvicorn
    from prefect.server.api.server import create_app

    config = uvicorn.Config(
        create_app(final=True), log_level="warning", timeout_graceful_shutdown=3
    )
    server = uvicorn.Server(config)
    gc.freeze()
    gc.enable()

    def stop_with_parent() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        server.should_exit = True
        time.sleep(30)
        os._exit(1)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run([listener])
    # Its services have stopped and its database is committed; freeing each object takes seconds.
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
