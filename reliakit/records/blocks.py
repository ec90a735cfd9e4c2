"""Checks that a study's blocks make a diagram of the log's subsystems."""

from collections.abc import Mapping

from reliakit.errors import InputError
from reliakit.records.components import check_component, key
from reliakit.records.log import Log
from reliakit.records.settings import BlockSettings


def check_blocks(blocks: Mapping[str, BlockSettings], log: Log, file: str) -> None:
    """Each subsystem or block may stand in one place only, since the sums assume independent members."""
    names, components = {key(name) for name in blocks}, set(log.ledger["component"].map(key))
    parents: dict[str, str] = {}
    for name, block in blocks.items():
        place = f"{file}, [blocks.{name}]"
        if key(name) in components:
            raise InputError(f"{place}: {log.name} has a subsystem of that name. Give the block another.")
        if (block.needed or 0) > len(block.members):
            raise InputError(
                f"{place}: `needed` is {block.needed}, but it has {len(block.members)} members. Give at most"
                " that."
            )
        for member in block.members:
            if key(member) not in names:
                check_component(log, member, place)
            if key(member) in parents:
                raise InputError(f'{place}: "{member}" is already a member of a block. Name it once.')
            parents[key(member)] = key(name)
    for name in blocks:
        above = parents.get(key(name))
        for _ in blocks:
            if above == key(name):
                raise InputError(
                    f"{file}, [blocks.{name}]: the block contains itself. Remove it from its members'"
                    " members."
                )
            above = parents.get(above or "")
