"""A real SMTP server that gives the replies that a test chooses."""

from aiosmtpd.controller import Controller

from harness.servers import free_port


class MailServer:
    def __init__(self, port=None, **options):
        self.port = port or free_port()
        # By command and address, such as ("RCPT", "desk@customer.example"). All else is accepted.
        self.replies = {}
        self.delivered, self.bodies = [], []
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, **options)

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *error):
        self._controller.stop()

    async def handle_MAIL(self, server, session, envelope, address, options):
        if reply := self.replies.get(("MAIL", address)):
            return reply
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if reply := self.replies.get(("RCPT", address)):
            return reply
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if reply := self.replies.get(("DATA", envelope.rcpt_tos[0])):
            return reply
        self.delivered += envelope.rcpt_tos
        self.bodies.append(envelope.content.decode())
        return "250 OK"
