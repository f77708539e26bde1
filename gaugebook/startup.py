"""Before a service starts, checks the settings that only the storage or Redis can validate."""

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from core import storage
from core.errors import first_line


def _require_redis_to_accept() -> None:
    """Raises ImproperlyConfigured if Redis refuses REDIS_URL.

    A Redis that is merely down passes the check, because the services wait for it.
    """
    # Imported here, so that a laboratory without Redis never loads Celery.
    import redis

    from jobs.celery import app

    try:
        with app.connection_for_write(
            transport_options={"max_retries": 0, "socket_timeout": 1}
        ) as broker:
            broker.channel()
    except (redis.AuthenticationError, redis.ResponseError) as error:
        raise ImproperlyConfigured(f"Redis refuses REDIS_URL: {first_line(error)}") from None
    except (redis.ConnectionError, redis.TimeoutError):
        return
    except (redis.RedisError, LookupError, TypeError, ValueError) as error:
        raise ImproperlyConfigured(f"REDIS_URL can't be used: {first_line(error)}") from None


def require_usable_settings() -> None:
    storage.require_writable()
    if settings.REDIS_URL:
        _require_redis_to_accept()
