from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "orders"

    def ready(self) -> None:
        from instruments.services.instruments import has_history
        from orders.services import has_lines

        has_history.connect(has_lines)
