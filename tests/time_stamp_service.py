"""A local RFC 3161 service. OpenSSL makes its stamps, so none of them is our own work."""

import base64
import datetime
import subprocess
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

CONFIGURATION = """
[tsa]
default_tsa = own
[own]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
certs = root.pem
signer_digest = sha256
default_policy = 1.2.3.4
digests = {digests}
ess_cert_id_alg = sha256
"""
PEM = serialization.Encoding.PEM


def _certificate(name, key, issuer, issuer_key, extension):
    subject, signer = (
        x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, each)]) for each in (name, issuer)
    )
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    builder = x509.CertificateBuilder(
        signer, subject, key.public_key(), x509.random_serial_number(), now - day, now + 20000 * day
    )
    return builder.add_extension(extension, critical=True).sign(issuer_key, hashes.SHA256())


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        service = self.server
        query = self.rfile.read(int(self.headers["Content-Length"]))
        service.asked += 1
        service.answering.wait(30)
        login = service.login and "Basic " + base64.b64encode(service.login.encode()).decode()
        status = 401 if login and self.headers["Authorization"] != login else service.status
        body = service.altered(service.reply(query)) if status == 200 else b""
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Type", service.content_type)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *words):
        pass


class Service(ThreadingHTTPServer):
    """A test makes it misbehave through its attributes."""

    status, content_type, login, digests, asked = (
        200,
        "application/timestamp-reply",
        "",
        "sha256",
        0,
    )
    altered = staticmethod(lambda reply: reply)

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), Handler)
        self.folder, self.url = folder, f"http://127.0.0.1:{self.server_port}/tsa"
        self.answering = threading.Event()
        self.answering.set()
        root_key, key = (rsa.generate_private_key(65537, 2048) for _ in range(2))
        purpose = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
        authority = x509.BasicConstraints(ca=True, path_length=None)
        root = _certificate("Test root", root_key, "Test root", root_key, authority)
        signer = _certificate("Test stamps", key, "Test root", root_key, purpose)
        self.root_pem = folder / "root.pem"
        self.root_pem.write_bytes(root.public_bytes(PEM))
        (folder / "signer.pem").write_bytes(signer.public_bytes(PEM))
        (folder / "signer.key").write_bytes(
            key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        )
        (folder / "serial").write_text("01\n")
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def openssl(self, *arguments):
        command = ["openssl", "ts", *arguments, "-config", "tsa.cnf"]
        return subprocess.run(command, cwd=self.folder, capture_output=True, check=True).stdout

    def reply(self, query):
        (self.folder / "tsa.cnf").write_text(CONFIGURATION.format(digests=self.digests))
        (self.folder / "query").write_bytes(query)
        return self.openssl("-reply", "-queryfile", "query")

    def stop(self):
        self.answering.set()
        self.shutdown()
        self.server_close()
