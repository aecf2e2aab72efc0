"""Keeps templates in the cache as Jinja compiled them."""

from jinja2 import BytecodeCache
from jinja2.bccache import Bucket

from ewars.core.cache import Entry


class CompiledTemplates(BytecodeCache):
    def __init__(self, *environment: object) -> None:
        """`environment` is whatever the compiled code depends on, beside the template's own text."""
        self._environment = environment

    def load_bytecode(self, bucket: Bucket) -> None:
        if (code := self._entry(bucket).read()) is not None:
            bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._entry(bucket).write(bucket.bytecode_to_string())

    def _entry(self, bucket: Bucket) -> Entry:
        return Entry.lasting("template", self._environment, bucket.key, bucket.checksum)
