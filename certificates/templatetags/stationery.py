from django import template

from certificates.stationery.offer import offered

register = template.Library()
register.filter("offered_stocks", offered)
