"""Variants and overrides: changes to the raw case, made before it is validated again."""

import copy
import itertools
import math
import re
import unicodedata
from collections.abc import Container, Iterator, Mapping
from typing import Any

from expansion.case.document import MAX_DEPTH, Document, KeyPath, Place
from expansion.case.schema import Spec, Variant
from expansion.errors import Finding, InputError, suggest

BASE = "base"
MAX_VARIANTS = 2000
MAX_CHAIN = 30  # of variants that are based on one another
SECTIONS = ("carriers", "fuels", "demands", "technologies")

# A variant's name becomes a folder, on any system.
_FOLDER_NAME = re.compile(r"\w(?:[\w .+%=-]{0,98}[\w%+])?")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_FILES = (".nc", ".html", ".csv", ".xlsx", ".json", ".lock")  # as those beside the variants' folders

Recipe = list[tuple[KeyPath, Variant]]


def variants_of(spec: Spec, document: Document) -> dict[str, Recipe]:
    """For each variant, the changes that make it, in order and with their place in the case."""
    findings: list[Finding] = []

    def with_bases(path: KeyPath, variant: Variant, trail: tuple[str, ...], found: dict) -> dict:
        for name in variant.based_on:
            if name in trail:
                findings.append(
                    document.finding(path, f"It is based on itself, by '{name}'.", "Break the loop.")
                )
            elif len(trail) >= MAX_CHAIN:
                message = f"More than {MAX_CHAIN} variants are based on one another."
                raise InputError(document.finding((*path, "based_on"), message, "Shorten the chain."))
            elif name not in spec.variants:
                remedy = suggest(name, spec.variants)
                findings.append(
                    document.finding((*path, "based_on"), f"There is no variant '{name}'.", remedy)
                )
            elif ("variants", name) not in found:
                with_bases(("variants", name), spec.variants[name], (*trail, name), found)
        found[path] = variant
        return found

    named: list[tuple[str, Recipe]] = [
        (name, [(("variants", name), variant)]) for name, variant in spec.variants.items()
    ]
    recipes: dict[str, Recipe] = {}
    taken = {BASE}
    for name, parts in [*named, *_combinations(spec, document, findings)]:
        folder = unicodedata.normalize("NFKC", name).casefold()
        reserved = folder in taken or folder.endswith(_FILES) or _DEVICES.fullmatch(folder)
        if reserved or not _FOLDER_NAME.fullmatch(name) or len(name.encode()) > 200:
            message = f"'{name}' cannot name a variant, since it must name a folder of its own."
            remedy = "Use letters, digits, - and _, and a name that is neither `base` nor another variant's."
            findings.append(document.finding(parts[0][0], message, remedy))
        taken.add(folder)
        found: dict[KeyPath, Variant] = {}
        for path, variant in parts:
            with_bases(path, variant, (), found)
        recipes[name] = list(found.items())
    if findings:
        raise InputError(*dict.fromkeys(findings))
    return recipes


def _combinations(spec: Spec, document: Document, findings: list[Finding]) -> Iterator[tuple[str, Recipe]]:
    matrix = spec.variant_matrix
    count = len(spec.variants) + (math.prod(map(len, matrix.axes)) if matrix else 0)
    if count > MAX_VARIANTS:
        message = f"The case has {count:,} variants; the most is {MAX_VARIANTS:,}."
        raise InputError(
            document.finding(("variant_matrix" if matrix else "variants",), message, "Split it.")
        )
    if matrix is None:
        return
    for index in (index for index, axis in enumerate(matrix.axes) if not axis):
        findings.append(
            document.finding(("variant_matrix", "axes", index), "The axis has no choice.", "Remove it.")
        )
    choices = {name for axis in matrix.axes for name in axis}
    for name in sorted({name for skipped in matrix.skip for name in skipped} - choices):
        path = ("variant_matrix", "skip")
        findings.append(document.finding(path, f"No axis has the choice '{name}'.", suggest(name, choices)))
    for names in itertools.product(*matrix.axes):
        if not any(set(skipped) <= set(names) for skipped in matrix.skip):
            parts: Recipe = [
                (("variant_matrix", "axes", i, n), matrix.axes[i][n]) for i, n in enumerate(names)
            ]
            yield "-".join(names), parts


def apply_variant(document: Document, recipe: Recipe) -> Document:
    """Removals come last, so that every part of a variant can speak of the whole case."""
    editor = _Editor(document)
    for path, variant in recipe:
        for target, value in variant.set.items():
            editor.set(target, value, document.places.get((*path, "set", target), document.places[()]))
        for target, factor in variant.scale.items():
            editor.scale(target, factor, document.places.get((*path, "scale", target), document.places[()]))
    for key in ("variants", "variant_matrix"):
        if editor.document.data.get(key) != document.data.get(key):
            message = f"A variant cannot change `{key}`."
            editor.findings.append(document.finding(recipe[-1][0], message, "Use `based_on`."))
    editor.remove({word: (*path, "without") for path, variant in recipe for word in variant.without})
    return editor.result()


def apply_overrides(document: Document, overrides: Mapping[str, Any]) -> Document:
    editor = _Editor(document)
    for target, value in overrides.items():
        editor.set(str(target), value, ("override", None))
    return editor.result()


def _tags(entry: object) -> list[str]:
    tags = entry.get("tags") if isinstance(entry, dict) else None
    return [tag for tag in tags if isinstance(tag, str)] if isinstance(tags, list) else []


def _mapping(item: object) -> dict:
    """What is no mapping, after a change, is left for the validation to report."""
    return item if isinstance(item, dict) else {}


def _is_word(item: object) -> bool:
    return isinstance(item, bool) or (isinstance(item, str) and item[:1].isalpha())


def _paths_in(item: object, path: KeyPath) -> Iterator[KeyPath]:
    yield path
    for key, part in enumerate(item) if isinstance(item, list) else _mapping(item).items():
        yield from _paths_in(part, (*path, key))


def words_of(entries: Mapping[str, Any]) -> set[str]:
    """The names and tags of a section that has not been validated."""
    return {*map(str, entries), *(tag for entry in entries.values() for tag in _tags(entry))}


class _Editor:
    def __init__(self, document: Document) -> None:
        self.document = document.copy()
        self.findings: list[Finding] = []

    def result(self) -> Document:
        if self.findings:
            raise InputError(*self.findings)
        return self.document

    def targets(self, target: str, place: Place, adds: bool) -> list[tuple[Any, KeyPath]]:
        """The containers that a dotted path points into, each with the full path.

        Of the entries that a tag or `*` stands for, only some need to have the key, but one must.
        """
        parts = self.split(target)
        reached: list[tuple[Any, KeyPath]] = [(self.document.data, ())]
        for depth, part in enumerate(parts):
            last = depth == len(parts) - 1
            is_name = depth == 1 and parts[0] in (*SECTIONS, "groups", "reserves")
            may_add = adds and (last or not is_name) and "*" not in parts[depth:]
            following: list[tuple[Any, KeyPath]] = []
            for node, path in reached:
                keys = self.keys(node, part, is_name, may_add)
                if may_add and not keys:
                    following = []
                    break
                for key in keys:
                    if may_add and not last and isinstance(node, dict) and node.get(key) in (None, ""):
                        node[key] = {}
                    following.append((node if last else node[key], (*path, key)))
            if not following:
                known = {word for node, _ in reached for word in words_of(_mapping(node))}
                remedy = (
                    suggest(part, known) if known and not may_add else "Set the whole value one level up."
                )
                self.findings.append(
                    Finding(f"'{part}' matches nothing that the case gives.", remedy, *place, target)
                )
                return []
            reached = following
        return reached

    def split(self, target: str) -> list[str]:
        """A name may hold dots itself."""
        parts = target.split(".")[: MAX_DEPTH + 1]
        entries = _mapping(self.document.data.get(parts[0]))
        end = next((end for end in range(len(parts), 2, -1) if ".".join(parts[1:end]) in entries), 0)
        return [parts[0], ".".join(parts[1:end]), *parts[end:]] if end else parts

    @staticmethod
    def keys(node: Any, part: str, is_name: bool, may_add: bool) -> list[str | int]:
        key: str | int = int(part) if re.fullmatch(r"[0-9]{1,9}", part) else part
        if isinstance(node, list):
            return [i for i in range(len(node)) if part == "*" or i == key]
        if not isinstance(node, dict):
            return []
        if part in node:
            return [part]
        if part == "*" or key in node:
            return list(node) if part == "*" else [key]
        tagged = [name for name, entry in node.items() if is_name and part in _tags(entry)]
        return tagged or ([key] if may_add else [])

    def put(self, node: Any, path: KeyPath, value: Any, place: Place) -> None:
        places, old = self.document.places, node.get(path[-1]) if isinstance(node, dict) else node[path[-1]]
        for known in _paths_in(old, path):
            places.pop(known, None)
        for depth in range(1, len(path) + 1):
            places.setdefault(path[:depth], place)
        node[path[-1]] = copy.deepcopy(value)

    def set(self, target: str, value: Any, place: Place) -> None:
        for node, path in reversed(self.targets(target, place, adds=value is not None)):
            if value is None:
                del node[path[-1]]
            else:
                self.put(node, path, value, place)

    def scale(self, target: str, factor: Any, place: Place) -> None:
        for node, path in self.targets(target, place, adds=False):
            if (len(path) <= 2 and path[0] in SECTIONS) or _is_word(node[path[-1]]):
                message = f"Only amounts can be scaled, and {'.'.join(map(str, path))} is none."
                self.findings.append(
                    Finding(message, "Name a key with a number, or use `set`.", *place, target)
                )
                return
            factors = _mapping(node[path[-1]]).get("product")
            factors = factors if isinstance(factors, list) else [node[path[-1]]]
            self.put(node, path, {"product": [*factors, factor]}, place)

    def remove(self, words: Mapping[str, KeyPath]) -> None:
        data = self.document.data
        sections = {section: _mapping(data.get(section)) for section in SECTIONS}
        known = {word for entries in sections.values() for word in words_of(entries)}
        for word, path in words.items():
            if word not in known:
                self.findings.append(
                    self.document.finding(path, f"'{word}' matches nothing.", suggest(word, known))
                )
        before = words_of(sections["technologies"])
        gone: dict[str, set[str]] = {section: set() for section in SECTIONS}
        while True:
            leaving = [
                (section, name)
                for section, entries in sections.items()
                for name, entry in entries.items()
                if {name, *_tags(entry)} & set(words) or _depends_on(entry, gone)
            ]
            if not leaving:
                break
            for section, name in leaving:
                gone[section].add(name)
                del sections[section][name]
        self.forget(before - words_of(sections["technologies"]))

    def forget(self, lost: Container[str]) -> None:
        """Take technologies that have left out of groups and reserves. An emptied group goes too."""
        data = self.document.data

        def prune(entry: dict, key: str) -> None:
            if isinstance(words := entry.get(key), list):
                entry[key] = [word for word in words if str(word) not in lost]
            elif isinstance(words, dict):
                entry[key] = {word: factor for word, factor in words.items() if word not in lost}

        for reserve in _mapping(data.get("reserves")).values():
            prune(_mapping(reserve), "providers")
        for name, group in list(_mapping(data.get("groups")).items()):
            had_members = _mapping(group).get("technologies")
            for key in ("technologies", "weights", "mix"):
                prune(_mapping(group), key)
            if had_members and not group["technologies"]:
                del data["groups"][name]


def _depends_on(entry: object, gone: Mapping[str, set[str]]) -> bool:
    if not isinstance(entry, dict):
        return False
    sources = gone["fuels"] | gone["carriers"]
    needs = {"input": sources, "output": sources, "carrier": sources, "made_from": sources}
    needs["demand"] = gone["demands"]
    return any(isinstance(entry.get(key), str) and entry[key] in names for key, names in needs.items())
