"""The senses of a heading's words, and how much they speak for each role."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from reliakit.records.words.lexicon import ABBREVIATIONS, SENSES

_WORDS = {word: (sense,) for sense, words in SENSES.items() for word in words.split()} | {
    word: tuple(senses.split()) for word, senses in ABBREVIATIONS.items()
}
_SHORT_IN_COMPOUNDS = {"id", "no", "nr", "wo", "is", "pm", "dt", "eq"}
_LONGEST_PHRASE, _LONGEST_HEADING = 4, 80

OWN_NAME, UNKNOWN_WORD = 10.0, 1.5

_SPAN = "duration|hours|hour|minutes|days"
_PIECE = "labour|material|part|outside|tool|service"
# For each role: the senses that a heading needs and its weight then, of which the first that fits counts; and
# the senses that it may have besides. Any other sense rules the heading out.
_RULES: dict[str, tuple[dict[str, float], str]] = {
    "asset": (
        {
            "asset|vehicle|unit|machine text": 5,
            "asset|vehicle": 9,
            "unit": 8.5,
            "machine": 8,
            "fleet id|code": 8,
            "position text": 4,
            "position": 6.75,
            "tag": 6.5,
            "fleet": 6,
            "line": 5.5,
            "location": 5.25,
            "area": 3,
        },
        "id code failure production",
    ),
    "asset group": ({"line": 6, "fleet": 5, "area": 4, "location": 2}, "id code production"),
    "age": (
        {
            "meter last": 8,
            "meter": 9,
            "running|asset hours": 9,
            "running hour": 9,
            "cumulative hours|time|age": 9,
            "age": 9,
            "distance": 5,
        },
        "start failure hour days service actual vehicle total",
    ),
    "life": ({"life": 9}, f"{_SPAN} distance"),
    "uptime": ({"uptime": 9}, f"{_SPAN} total cumulative"),
    "failures": ({"failure count|total": 9, "failure": 8}, "id"),
    "count": ({"count": 9}, ""),
    "downtime": (
        {
            "downtime": 9,
            f"down|stop|failure {_SPAN}": 9,
            "down time": 8,
            f"repair {_SPAN}|time": 7,
            "delay": 7,
            f"loss {_SPAN}|time": 7,
            "work|service duration": 4.5,
            f"work|service {_SPAN}|time": 3,
            "duration": 7,
            "stop time": 5,
            "failure time": 3,
            "total minutes|time": 5,
            "total hours|hour": 3.5,
            "down": 4.5,
            "stop": 3.5,
            "minutes": 5,
            "hours": 3,
            "time": 2.5,
            "days|hour|loss": 1.5,
        },
        "total cumulative actual asset unit vehicle line production event unplanned",
    ),
    "running": ({f"running {_SPAN}|time": 9, "uptime|running": 8}, "total actual asset"),
    "cost": (
        {
            "cost total": 9,
            "cost actual": 8.5,
            "cost": 8,
            "currency|amount total": 6,
            "currency|amount": 4.5,
            "price": 3,
        },
        "repair work order failure",
    ),
    "cost part": (
        {f"cost|currency|amount|price {_PIECE}": 7, _PIECE: 1.5},
        "total actual repair work inside",
    ),
    "unit price": ({"each cost|price|amount": 7, "price": 3}, "currency part material"),
    "event": (
        {"event": 9, "order|work type": 9, "repair type": 7.5, "reported type": 6},
        "",
    ),
    "component": (
        {
            "component sub": 7.25,
            "component code text": 9,
            "component code": 7,
            "component text": 6.5,
            "component": 9,
            "problem code": 7.5,
            "system sub": 7.25,
            "part": 7,
            "failure code": 6.5,
            "system": 6,
            "cause|delay|down|stop|downtime code": 5.5,
            "failure|problem|cause|downtime|stop type": 4.5,
            "cause": 4.25,
            "code": 5,
        },
        "id",
    ),
    "description": (
        {"text": 8, "problem": 8, "failure": 7.5, "cause": 4},
        "code work order service repair event down stop downtime delay reported",
    ),
    "task": ({"task": 9}, ""),
    "order": ({"order": 9, "reported id": 8}, "code work"),
    "parent": ({"parent": 9}, "id code order work"),
}


@dataclass(frozen=True)
class Heading:
    """The senses of its words, and how many words have none that is known. `letters` are its words joined."""

    senses: frozenset[str]
    unknown: int = 0
    letters: str = ""

    def has(self, needs: str) -> bool:
        """ "a|b c" needs the sense c, and one of a and b."""
        return all(not self.senses.isdisjoint(term.split("|")) for term in needs.split())

    def first_of(self, weights: dict[str, float], otherwise: float = 0) -> float:
        return next((weight for needs, weight in weights.items() if self.has(needs)), otherwise)

    def weight(self, role: str) -> float:
        """From 0, for a heading that does not speak of the role, to 10 for the role's own name."""
        if self.letters == role:
            return OWN_NAME
        if not self.senses <= _ALLOWED[role]:
            return 0
        return max(self.first_of(_RULES[role][0]) - UNKNOWN_WORD * self.unknown, 0)


_ALLOWED = {role: set(re.split("[ |]", " ".join([*needs, may]))) for role, (needs, may) in _RULES.items()}


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W_]+", spaced.casefold())


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    """Words in brackets count if they are known, and are not held against the heading if they are not."""
    plain = "".join(
        letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter)
    ).replace("œ", "oe")
    plain = re.sub(r"(R|US)?[$€£₹]", " currency ", plain).replace("%", " percent ").replace("#", " id ")
    bare = words_of(re.sub(r"[(\[].*?[)\]]", " ", plain))
    senses, unknown = _read(bare)
    senses |= _read(words_of(" ".join(re.findall(r"[(\[](.*?)[)\]]", plain))))[0]
    return Heading(frozenset(senses - {""}), unknown, "".join(bare))


def _read(words: list[str]) -> tuple[set[str], int]:
    senses, unknown = set[str](), 0
    while words:
        length = next(
            (n for n in range(min(_LONGEST_PHRASE, len(words)), 1, -1) if _listed("".join(words[:n]))), 1
        )
        word, words = "".join(words[:length]), words[length:]
        found = _compound(word) if len(word) < _LONGEST_HEADING else None
        senses.update(found or ())
        unknown += found is None
    return senses, unknown


def _listed(word: str) -> tuple[str, ...] | None:
    stems = [word, *(word.removesuffix(ending) for ending in ("s", "es") if len(word) > len(ending) + 2)]
    return next((_WORDS[stem] for stem in stems if stem in _WORDS), None)


@lru_cache(maxsize=4096)
def _compound(word: str, *, whole: bool = True) -> tuple[str, ...] | None:
    """The senses of a word that is listed, or is wholly made of listed words."""
    for cut in range(len(word), 1 - whole, -1):
        head, rest = word[:cut], word[cut:]
        if not (len(head) > 2 or head in _SHORT_IN_COMPOUNDS or (whole and not rest)):
            continue
        senses = _listed(head) or (_listed(head[:-1]) if rest and head[-2:] == "en" else None)
        if senses and (others := _compound(rest, whole=False) if rest else ()) is not None:
            return senses + others
    return None


def is_cost_part(heading: str) -> bool:
    return heading_of(heading).weight("cost part") >= _RULES["cost part"][0][_PIECE] + UNKNOWN_WORD


def is_foreign(header: list[str]) -> bool:
    """Whether half of a table's headings are in no language that is known."""
    headings = [heading_of(text) for text in header if text]
    return 2 * sum(bool(each.unknown) and not each.senses for each in headings) >= len(headings)


def is_known(text: str) -> bool:
    """Whether a text is surely the heading of a column that a log wants. "Pump" is more often a cell."""
    if len(text) >= _LONGEST_HEADING:
        return False
    heading = heading_of(text)
    if heading.unknown or heading.senses <= {"machine", "failure", "stop", "down", "running", "up", "closed"}:
        return heading.letters in ("failures", "kerusakan")
    hourly = heading.letters.startswith("hour")  # "Hour start" heads a table of hours, not a log.
    when = heading.has("date|time|start|end") and not (
        hourly or heading.has("other|aside|planned|running|production")
    )
    return when or any(heading.weight(role) >= 5 for role in _RULES if role not in ("running", "task"))
