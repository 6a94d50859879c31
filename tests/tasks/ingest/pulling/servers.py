"""An SFTP server and a faulty network, both on loopback."""

import os
import socket
from contextlib import contextmanager, suppress
from select import select
from threading import Thread

import paramiko

PASSWORD = "p@ss/w0rd of+sftp"


@contextmanager
def listening(handle):
    """Gives a port at which each connection gets `handle` in a thread."""
    connections = []

    def accept():
        with suppress(OSError):
            while True:
                connections.append(listener.accept()[0])
                connections[-1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                Thread(target=handle, args=(connections[-1],), daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        Thread(target=accept, daemon=True).start()
        try:
            yield listener.getsockname()[1]
        finally:
            for end in (listener, *connections):
                with suppress(OSError):
                    end.shutdown(socket.SHUT_RDWR)


class Network:
    """Relays to a port. Each of `faults` cuts one connection, after that many bytes of reply."""

    def __init__(self, port):
        self.port, self.faults, self.n_connections, self.n_bytes = port, [], 0, 0
        self.stalls = False

    def __call__(self, client):
        self.n_connections += 1
        left = self.faults.pop(0) if self.faults else 2**60
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)) as server:
            server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while left and (data := (end := select([client, server], [], [])[0][0]).recv(65536)):
                if end is server:
                    data = data[:left]
                    left, self.n_bytes = left - len(data), self.n_bytes + len(data)
                (client if end is server else server).sendall(data)
        if left or not self.stalls:
            client.close()


class _Login(paramiko.ServerInterface):
    def check_auth_password(self, username, password):
        is_right = (username, password) == ("depot", PASSWORD)
        return paramiko.AUTH_SUCCESSFUL if is_right else paramiko.AUTH_FAILED

    def check_channel_request(self, kind, channel):
        return paramiko.OPEN_SUCCEEDED


class _Folder(paramiko.SFTPServerInterface):
    def __init__(self, server, root):
        self.root = root

    def list_folder(self, path):
        files = (self.root / path.lstrip("/")).iterdir()
        return [paramiko.SFTPAttributes.from_stat(file.lstat(), file.name) for file in files]

    def stat(self, path):
        try:
            return paramiko.SFTPAttributes.from_stat((self.root / path.lstrip("/")).stat())
        except FileNotFoundError:
            return paramiko.SFTP_NO_SUCH_FILE

    def open(self, path, flags, attributes):
        if "locked" in path or flags != os.O_RDONLY:
            return paramiko.SFTP_PERMISSION_DENIED
        handle = paramiko.SFTPHandle(flags)
        handle.readfile = (self.root / path.lstrip("/")).open("rb")
        return handle


def sftp_server(root):
    key = paramiko.ECDSAKey.generate()

    def handle(connection):
        transport = paramiko.Transport(connection)
        transport.add_server_key(key)
        transport.set_subsystem_handler("sftp", paramiko.SFTPServer, _Folder, root)
        with suppress(EOFError, OSError, paramiko.SSHException):
            transport.start_server(server=_Login())

    return listening(handle)
