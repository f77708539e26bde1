from django.conf import settings

# These tests need PostgreSQL and Redis, so the plain stack leaves them out.
collect_ignore_glob = [] if settings.FULL_STACK else ["test_*.py"]
