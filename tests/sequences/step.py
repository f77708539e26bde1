"""One step of a walk: who does it, its dice, and what came of it."""

import random

from django.core.exceptions import PermissionDenied, ValidationError

from accounts.identity import Signer
from tests.sequences.world import CUSTOMERS, STAFF

# How often a step is taken by just anybody, whatever their role.
STRAY = 0.04


class Step:
    def __init__(self, world, action, seed, before):
        self.world, self.clock, self.action, self.seed = world, world.clock, action, seed
        self.dice = random.Random(seed)
        # The rows before and after the step.
        self.before, self.after = before, None
        self.target = self.actor = self.refusal = None
        # What the action chose, for the invariants and for the list of steps.
        self.notes = {}

    def __str__(self):
        told = [f"on {self.target.id}"] if self.target else []
        told += [f"by {self.actor.username}"] if self.actor else []
        told += [f"{name}={value}" for name, value in self.notes.items()]
        told += [f"REFUSED {self.refusal}"] if self.refusal else []
        return f"{self.action.name} {self.seed}  # {', '.join(told)[:400]}"

    def did(self, *names):
        return self.action.name in names and not self.refusal

    def chance(self, probability):
        return self.dice.random() < probability

    def one_of(self, *options):
        return self.dice.choice(options)

    def note(self, **notes):
        self.notes |= notes
        return notes

    def agrees_to_recall(self):
        return self.note(recall=self.chance(0.65))["recall"]

    def by(self, names):
        """Returns one of these people, or now and then anybody. That person takes the step."""
        name = self.dice.choice((*STAFF, *CUSTOMERS) if self.chance(STRAY) else names)
        self.actor = self.world.people[name]
        return self.actor

    def signer(self, names):
        return Signer(self.by(names))

    def name_of(self, person_key):
        return next(name for name, person in self.world.people.items() if person.pk == person_key)

    def api(self, method, path, body):
        """Sends a request with the actor's token, and raises a refusal as a service would."""
        send = getattr(self.world.clients[self.actor.username], method)
        answer = send(f"/api/v1{path}", body, content_type="application/json")
        if answer.status_code == 403:
            raise PermissionDenied("403")
        if answer.status_code in (409, 422):
            raise ValidationError([str(error) for error in answer.json()["errors"]])
        assert answer.status_code in (200, 201), answer.content
