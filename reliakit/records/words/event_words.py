"""What the words of an event or order-type column mean, in the six languages.

A word is *named* where it can mean nothing else. A *hint* is weaker: it is proposed, or it raises a doubt.
"""

import re
import unicodedata
from functools import lru_cache

from reliakit.records.words.vocabulary import words_of

YES = {"x", "y", "yes", "true", "ya", "si", "sí", "sim", "oui", "ja"}
NO = {"n", "no", "false", "tidak", "nao", "não", "non", "nein"}
_PLANNED = (
    "planned|scheduled|terjadwal|(te|be|di)rencana(kan)?|programad[oa]s?|plan(ej|e|ific)ad[oa]s?|planifiee?s?"
    "|programmee?s?|geplant(e[rsn]?)?|planmassig(e[rsn]?)?"
)
_NOT = "not|non|no|un|nao|tidak|tak|nicht|ausser"
_WORDS = {
    "failure": (
        f"({_NOT})({_PLANNED})|failures?|failed|fail|breakdowns?|bd|cm|em|corr|usch|unsch|emergency|repairs?"
        "|rea[ck]?ti(f|v[eoa]?)|forced|trouble|faults?|malfunction|corr?e[ck]?ti(f|v[eoa]?)s?|korektif|kerusakan|rusak|perbaikan"
        "|darurat|averias?|avarias?|fall[ao]s?|falhas?|quebras?|reparacion|reparacao|reparo|conserto"
        "|emergencia|emergencial|pannes?|depannage|curati(f|ve)|reparation|defaillance|storung(en)?|ausfall"
        "|reparatur|instandsetzung|korrektiv(e[rsn]?)?|storungs(auftrag|beseitigung|behebung)"
    ),
    "preventive": (
        f"{_PLANNED}|pr[ea]e?vent(at)?i(f|v[eoa]?)s?|predi[ck]?ti(f|v[eoa]?)s?|pm|ppm|pdm|prev|pred|sch"
        "|inspections?|inspeksi|inspeccion|inspecao|inspektion|calibration|kalibrasi|calibracion|calibracao"
        "|periodic|berkala|periodic[oa]|periodique|systematique|vorbeugend(e[rsn]?)?|wartung(sauftrag)?"
    ),
    "renewal": "renewal|renewed",
}
_ALONE = {"f": "failure", "end": "end", "routinemaintenance": "preventive"} | dict.fromkeys(
    ["suspension", "suspended", "censored", "s", "survived"], "suspension"
)
# Words that leave the meaning of their neighbours as it is.
_FILLER = (
    "maintenance|maint|work|order|job|task|outage|stop|downtime|shutdown|service|opportunistic|equipment"
    "|machine|mechanical|electrical|major|minor|perawatan|pemeliharaan|pekerjaan|mantenimiento|mantto|mtto"
    "|manutencao|manut|orden|ordem|ordre|parada|paro|arret|entretien|intervention|de|instandhaltung|auftrag"
    r"|stillstand|mecanic[oa]|elec?tric[oa]|\w*\d\w*"
)
_PAUSES = (
    "changeover|(tea|lunch|meal|coffee|breakfast|dinner)(break|time)?|holiday|almuerzo|almoco|refeicao"
    "|(shift|tool|die|mou?ld|product|setting|size)change|trocadeturno|cambiodeturno"
)
_HINTS = {
    "failure": (
        "stop(ped|page)?|down|trip(ped)?|errors?|ac?cidente?|damage|broken|gangguan|parad[oa]|arret|fehler"
    ),
    "preventive": (
        "maintenance|service|servicing|routine|overhaul(s|ed)?|perawatan|pemeliharaan|servis|mantenimiento"
        "|manutencao|entretien|revision|revisao|engineeringworks?"
    ),
    "ignore": (
        "ok|up|normal|running|run|operating|production|info|information(al)?|warnings?|tests?|testing"
        "|standby|idle(time)?|setup|cleaning|sanitation|staff(ing)?|meeting|training|project|improvements?|modification"
        f"|opera[ct]ional|operations|{_PAUSES}"
        "|installation|istirahat|operasi|limpieza|limpeza|mejora|melhoria|instalacion|instalacao|aviso"
        "|nettoyage|amelioration|avertissement|reinigung|rusten|umbau|warnung|betrieb"
    ),
}
_LACK = (
    "(no|lack of|waiting( for)?|sin|sem|falta( de)?|manque( de)?|keine?) (raw )?(operat[eo]u?r|operador|crew"
    "|manpower|person+[ae]l|material|load|orders?|demanda?|plan(ning)?|stock)s?"
)
_TRADES = "me[ck]h?an|mech|ele[ck]?t|listrik|h[iy]dra|pneum|instrum|civil|process|softw|struct|other|outr|otr"
# How the text of an order begins its words, for a repair and for planned work.
_CUES = {
    "failure": (
        "leak|broke|fail|fault|crack|repair|damage|trip|stuck|seiz|jam(med)?\\b|burn|blown|burst|worn|nois"
        "|overheat|loose|not work|won t|bocor|rusak|patah|pecah|macet|mati\\b|longgar|perbaik|fuga|rot[oa]\\b"
        "|averi|fall[ao]|repar|vaza|quebr|falha|queim|parou|fuite|casse|panne|bloque|defekt|leck|undicht"
        "|storung|gebrochen|ausfall"
    ),
    "preventive": (
        r"inspe[ck]|prevent|periodi|schedul|routine|weekly|monthly|quarterly|annual|yearly|servic|servis|lubri"
        r"|greas|calibr|sampl|pm\b|\d+ ?(h|hrs?|hours?|wk|weeks?|months?|jam)\b|berkala|rutin|semanal"
        "|mensu?al|anual|hebdo|mensuel|annuel|graissage|wartung|prufung|monatlich|jahrlich|wochentlich"
    ),
}


def plain(text: str) -> str:
    """Its words in small letters with no accents, and a space between each."""
    joined = " ".join(words_of(text)).replace("ß", "ss")
    return "".join(
        letter for letter in unicodedata.normalize("NFD", joined) if not unicodedata.combining(letter)
    )


def _meaning(word: str, meanings: dict[str, str]) -> str | None:
    return next((event for event, pattern in meanings.items() if re.fullmatch(pattern, word)), None)


def _words(text: str) -> list[str]:
    """A negation is joined to what it turns round, and a number to the letters of its code."""
    return re.sub(rf"\b(({_NOT}) (?=({_PLANNED})\b)|[a-z]{{1,3}} (?=\d))", _closed_up, plain(text)).split()


def _closed_up(match: re.Match[str]) -> str:
    return match[0].rstrip()


@lru_cache(4096)
def event_named(text: str) -> str | None:
    """Only if all its words agree. A code such as PM01 is a site's own setting, and often a repair."""
    words = _words(text)
    whole = "".join(words)
    if named := _ALONE.get(whole) or _meaning(whole, _WORDS):
        return named
    events = {_meaning(word, _WORDS) for word in words if not re.fullmatch(_FILLER, word)}
    return events.pop() if len(events) == 1 else None


def event_hinted(text: str) -> str | None:
    """The likely event, or "ignore" for what is neither a failure nor maintenance."""
    words = _words(text)
    if re.fullmatch(_LACK, " ".join(words)):
        return "ignore"
    if any(re.fullmatch(_NOT, word) for word in words):
        denied = words[0] in ("no", "non", "not") and event_named(" ".join(words[1:])) == "failure"
        return "ignore" if denied else None
    named = {_meaning(word, _WORDS) for word in words} - {None}
    if named:
        return "failure" if "failure" in named else min(filter(None, named))
    if re.search(r"\b(opera\w+ delays?|delay opera\w+)\b", " ".join(words)):
        return "ignore"
    if "production" in words and {"outage", "stop", "downtime"} & set(words):
        return None  # It is what was lost, and not what was going on.
    if whole := _meaning("".join(words), _HINTS):
        return whole
    hints = {_meaning(word, _HINTS) for word in words if not re.fullmatch(_FILLER, word)}
    return hints.pop() if len(hints) == 1 else None


def names_both(text: str) -> bool:
    """As "Planned corrective" does, which one site counts as a failure and another does not."""
    return {"failure", "preventive"} <= {_meaning(word, _WORDS) for word in _words(text)}


def names_an_overhaul(text: str) -> bool:
    return any(re.fullmatch("overhaul(s|ed)?", word) for word in _words(text))


def names_other_work(text: str) -> bool:
    """Whether it is planned work or a pause in production, under whatever heading it stands."""
    words = plain(text)
    if re.fullmatch(_LACK, words) or re.fullmatch(_PAUSES, words.replace(" ", "")):
        return True
    named = any(event_named(word) == "preventive" for word in words.split() if len(word) > 4)
    return named and event_hinted(text) == "preventive"


def tells_of_a_fault(text: str) -> bool:
    """By a word for a failure, or by naming the trade whose it was."""
    if re.search(rf"\b({_TRADES})", plain(text)):
        return True
    return "failure" in (event_hinted(text), event_described(text))


def planned_words(text: str) -> list[str]:
    """Those of a free text that name planned work, unless it tells of a failure too. "3 pm" is a time."""
    words = re.findall(r"(?<!\d )\b[^\W\d_]+\b", text.casefold())
    found = [word for word in words if event_named(word) == "preventive"]
    found = found or [word for word in words[:1] if re.fullmatch("servic(e|ing)|servis|routine", word)]
    found = found or re.findall(
        r"\b(?:daily|weekly|monthly|yearly|annual|perform)\b.*\b(check)\b", plain(text)
    )
    return found if found and not re.search(rf"\b({_CUES['failure']}|({_NOT})\b)", plain(text)) else []


def event_described(text: str) -> str | None:
    """Whether an order's free text reads like a repair or like planned work."""
    words = plain(text)
    found = [event for event, cues in _CUES.items() if re.search(rf"\b({cues})", words)]
    return found[0] if len(found) == 1 else None
