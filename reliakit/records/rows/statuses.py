"""How far an order has got, by the status words of SAP, Maximo and the six languages."""

import re
from collections import Counter
from enum import IntEnum
from functools import lru_cache

from reliakit.records.files.sheet import Cell, Sheet, text_of
from reliakit.records.words.event_words import YES, event_named, plain


class Stage(IntEnum):
    """Where two columns differ, the later stage holds."""

    OPEN = 1
    SCHEDULED = 2
    DONE = 3  # Or at least begun.
    CANCELLED = 4


# SAP lists several codes in a cell, in the user's language. The first line with one of them decides. A
# deletion flag is also how finished orders are archived, and CANC is only a check of capacity.
_SAP = [
    (Stage.CANCELLED, {"NCMP", "NEJE"}),
    (Stage.DONE, {"CNF", "PCNF", "RÜCK", "TRÜC", "NOTP"}),
    (Stage.CANCELLED, {"DLFL", "DLT", "LÖVM", "PTBO", "MREL"}),
    (
        Stage.DONE,
        {
            "TECO",
            "CLSD",
            "NOCO",
            "TABG",
            "ABGS",
            "CTEC",
            "CERR",
            "ENTE",
            "ENCE",
            "TCLO",
            "CLOT",
            "CONF",
            "NOTI",
        },
    ),
    (Stage.OPEN, {"CRTD", "REL", "OSNO", "NOPR", "EROF", "FREI", "ABIE", "ABER", "LIB", "LIBE", "LANC"}),
]
_CODES = {
    Stage.CANCELLED: "can|canc|ca?nce?ll?e?d?|cxl(e?d)?|rjct",
    Stage.DONE: "comp|inprg|histedit|ok",
    Stage.SCHEDULED: "wsch|sched",
    Stage.OPEN: "wappr|appr|wmatl|wpcond",
}
_NOT = "(not|no|nao|non|tidak|nicht)"
_REJECTED = (
    f"rejected|declined|denied|{_NOT} (accepted|approved)|ditolak|(rechaz|rejeit|recus)ad[oa]|rejetee?"
    "|abgelehnt"
)
_APPROVED = "approved|accepted|disetujui|apro[bv]ad[oa]|approuvee?|genehmigt"
# In order: "closed, cancelled" is cancelled, and "not started" is not started.
_PHRASES = [
    (
        Stage.OPEN,
        f"({_NOT}|belum)( yet)? (started|completed?|dimulai|dikerjakan|selesai|iniciad.|commencee?|begonnen)",
    ),
    (
        Stage.CANCELLED,
        f"cancel\\w*|deleted|void(ed)?|withdrawn|duplicate|skipped|(di)?batal(kan)?|(ge)?an+ul\\w+|storn\\w+"
        f"|{_REJECTED}|{_NOT} (done|executed|performed|required|dikerjakan|realizad.|e[jx]ecutad.|realisee?"
        "|durchgefuhrt)",
    ),
    (Stage.OPEN, f"(a?waiting|pending|menunggu|aguardando|en espera|en attente|pendi?ente|{_NOT})\\b.*"),
    (
        Stage.DONE,
        "closed?|completed?|done|finished|resolved|fixed|repaired|in ?progress|started|ongoing|selesai"
        "|ditutup|dikerjakan|(dalam )?proses|concluid[oa]s?|en (curso|proceso|cours)|em (andamento|execucao)"
        "|(cerr|termin|finaliz|complet|e[jx]ecut|realiz|encerr|fech)ad[oa]s?"
        "|(termin|clotur|ferm|realis)ee?"
        "|abgeschlossen|erledigt|geschlossen|fertig|in (arbeit|bearbeitung)",
    ),
    (
        Stage.SCHEDULED,
        "(re)?scheduled|planned|upcoming|dijadwalkan|terjadwal|direncanakan|(program|plan\\w+|agend)ad[oa]s?"
        "|(planifi|programm)ee?|prevue?|(ein)?geplant|terminiert",
    ),
    (
        Stage.OPEN,
        "open|new|created|requested|released|assigned|draft|(on )?hold|deferred|postponed|backlog|overdue"
        "|to ?do|terbuka|baru|(di|ter)tunda|abiert[oa]|abert[oa]|(cre|cri|liber|adi|aplaz)ad[oa]|ouverte?"
        f"|a faire|(cre|report)ee?|offen|neu|angelegt|eroffnet|freigegeben|{_APPROVED}",
    ),
]
_OF_ORDER = (
    "(current|system|sys|user|usr|work|order|wo|job|task|ticket|request|notification|outage|event|maintenance"
    "|repair|pekerjaan|perbaikan|sistema|systeme|usuario|anwender|auftrags|orden|ordem|ordre|ot|os|de|del|da|do"
    "|du|la|l|text|code|desc|description)*"
)
_HEADING = f"{_OF_ORDER}(status|state|estado|estatus|situacao|situacion|statut|etat|sttxt){_OF_ORDER}"
_OF_CANCELLING = (
    "(is )?(cancell?ed|deleted|void(ed)?|duplicate|cancelad[oa]|batal|storniert)"
    "|(cancel|cancellation|deletion) (flag|status)"
)
_OF_SOMETHING_ELSE = (
    r"\b(invoice|payment|billing|warranty|claim|parts?|materials?|po|purchase|permit|flight|trip|train|valve"
    r"|door|position|result)\b"
)
_MOST_WORDS, _KNOWN_SHARE = 6, 0.9


@lru_cache(4096)
def stage_of(text: str) -> Stage | None:
    """A short code counts only as the whole cell, so "can wait" is not cancelled."""
    codes = set(re.findall(r"[^\W\d_]+", text))
    if all(len(code) <= 4 for code in codes) and (
        stage := next((stage for stage, known in _SAP if codes & known), None)
    ):
        return stage
    words = plain(text)
    if stage := next((stage for stage, code in _CODES.items() if re.fullmatch(code, words)), None):
        return stage
    if words.count(" ") >= _MOST_WORDS:
        return None
    return next((stage for stage, phrase in _PHRASES if re.search(rf"\b({phrase})\b", words)), None)


def is_ticked(cell: Cell) -> bool:
    return plain(text_of(cell)) in {"1", *YES}


def heads_a_status(heading: str) -> bool:
    words = plain(heading)
    return bool(re.fullmatch(_HEADING, words.replace(" ", "")) or re.fullmatch(_OF_CANCELLING, words))


def stages_in(sheet: Sheet, position: int) -> dict[Cell, Stage]:
    """The stage of each cell that gives one. Empty, unless the heading or the values make this a status."""
    heading = plain(sheet.header[position])
    if re.fullmatch(_OF_CANCELLING, heading):
        return {
            cell: Stage.CANCELLED
            for cell in set(sheet.columns[position])
            if is_ticked(cell) or re.fullmatch(f"{_APPROVED}|cancell?ed", plain(text_of(cell)))
        }
    if not heads_a_status(heading) and (
        re.search(_OF_SOMETHING_ELSE, heading) or not _holds_stages(sheet, position)
    ):
        return {}
    texts = {cell for cell in set(sheet.columns[position]) if isinstance(cell, str)}
    stages: dict[Cell, Stage] = {cell: stage for cell in texts if (stage := stage_of(cell))}
    if any(stage is Stage.DONE for stage in stages.values()):
        return stages
    # With no word for finished work, "approved" is as far as an order gets, and "planned" may be its type.
    is_type = any(event_named(text) == "failure" for text in texts)
    return {
        cell: stage
        for cell, stage in stages.items()
        if stage is Stage.CANCELLED or not (is_type or re.fullmatch(_APPROVED, plain(text_of(cell))))
    }


def _holds_stages(sheet: Sheet, position: int) -> bool:
    """A few words, nearly all of them stages, and not all the same one. Remarks have more variety."""
    if not any(isinstance(cell, str) and stage_of(cell) for cell in set(sheet.sample(position))):
        return False
    texts = {text_of(cell): rows for cell, rows in Counter(sheet.columns[position]).items() if cell != ""}
    if sum(not text.isupper() for text in texts) > 12:
        return False
    known = {text: stage for text in texts if (stage := stage_of(text))}
    return (
        len(set(known.values())) > 1
        and sum(texts[text] for text in known) >= _KNOWN_SHARE * sum(texts.values())
        and any(
            stage in (Stage.DONE, Stage.CANCELLED) and not re.fullmatch(f"ok|{_REJECTED}", plain(text))
            for text, stage in known.items()
        )
    )
