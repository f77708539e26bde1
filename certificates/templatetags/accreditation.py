from django import template

from certificates.scope_statement import scope_statement

register = template.Library()
register.simple_tag(scope_statement)
