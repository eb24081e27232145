"""What a column's heading may mean.

A meaning is a *key*: a field such as `stand`, perhaps for one side, as in `arrival_stand`.
A heading is a word for the field, with perhaps a word for the side and one for the time zone in
any place: `Gate`, `Inbound flt no`, `Sched. dep. time (UTC)`. Case, accents, spaces and punctuation
do not count, so the words below are written without them.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from cpshift.io.tables.sheets import Cell, key_of

ARRIVAL, DEPARTURE = SIDES = ("arrival", "departure")

# Of two columns with one meaning, the one whose word comes first here is read.
_SIDED_FIELDS = {
    "flight": """flight flightnumber flightno number flightnr flightnum flightnbr flt fltno fltnr
        fltnum fltnbr fltnumber flno flnr flnum flightid flightcode flightdesignator designator
        flightiata iataflight flightnumberreportingairline flightnumberoperatingairline
        opcarrierflnum flightnumbermarketingairline mktcarrierflnum marketingflight flug flugnummer
        flugnr vol novol nvol nodevol ndevol numerodevol vuelo numerodevuelo volo voo vlucht
        vluchtnummer callsign ident""",
    "carrier": """carrier airline carriercode airlinecode airlineiata airlinedesignator
        iatacodereportingairline reportingairline iatacodeoperatingairline opcarrier opuniquecarrier
        uniquecarrier iatacodemarketingairline mktuniquecarrier mktcarrier marketingcarrier
        marketingairline airlineicao al cxr aln fluggesellschaft compagnie aerolinea compania
        compagnia vettore maatschappij airlinename""",
    "time": """scheduled scheduledtime timescheduled sched schedtime sch schtime schd sked skedtime
        schedule scheduletime scheduleddatetime st sto stad stastd stdsta sibtsobt crstime planned
        plannedtime plan plantime planzeit sollzeit soll geplant heureprevue horaprogramada time
        datetime dateandtime zeit uhrzeit heure horaire hora ora orario tijd""",
    "estimated": """estimated estimatedtime est esttime estimate expected expectedtime exp et eto
        etaetd etdeta revised revisedtime newtime erwartet voraussichtlich estime estimada""",
    "actual": """actual actualtime act acttime ato ataatd atdata ist istzeit reel real""",
    "delay": """delay delayminutes delaymin delaymins dly minuteslate delaynew verspatung retard
        retraso ritardo vertraging""",
    "date": """date flightdate fldate fltdate scheduleddate scheddate scheduledate opdate opsdate
        operatingdate operationdate dateofoperation dateofflight servicedate dof datum flugdatum
        fecha data""",
    "day_offset": """dayoffset daychange datevariation dayvariation dayindicator plusdays dayplus
        nextday overnight overnightindicator nightstop overmidnight""",
    "utc_offset": "utcoffset utcvariation timevariation",
    "airport": """airport airportcode apt ap iata icao fromto tofrom origindestination
        destinationorigin origdest destorig orgdes orgdest city port otherairport flughafen vonnach
        aeroport aeropuerto""",
    "stand": """stand gate position standno standnumber standid parkingstand parkingposition parking
        bay parkingbay pos ramp spot gateno gatenumber parkposition abstellposition poste puesto
        piazzola""",
    "aircraft": """aircraft aircrafttype actype actyp acft acfttype ac equipment equip eqp eqpt eqt
        equipmenttype aircraftcode aircraftmodel subtype acsubtype fleet model flugzeugtyp flugzeug
        muster typeavion avion appareil aeronave aeromobile vliegtuigtype""",
    "registration": """registration reg regn rego regno regnr acreg acregistration aircraftreg
        aircraftregistration tail tailnumber tailnum tailno tailsign kennzeichen kennung
        immatriculation immat matricula registratie""",
    "seats": """seats seatcapacity seatcount totalseats noofseats numberofseats availableseats sitze
        sitzplatze sieges asientos posti stoelen""",
    "passengers": """passengers pax paxcount totalpax totpax paxtotal bookedpax paxbooked booked pob
        passagiere passagers pasajeros passeggeri passagiers""",
    "status": "status flightstatus fltstatus opsstatus flugstatus statut etat estado stato",
    "cancelled": "cancelled canceled iscancelled cancel cnl cnx cxl annulliert gestrichen annule",
    "operated_as": """operatedas operatingflight operatingflightno operatingflightnumber opflight
        operatingflt masterflight master mainflight primeflight primaryflight parentflight
        codeshareof duplicateof operatedby opby operatingcarrier operatingairline operator flownas
        flownby operatesas realflight actualflight sharedwith codesharemaster durchgefuhrtvon
        operepar operadopor""",
    "codeshares": """codeshares codeshare codeshareflight codeshareflights codesharenumbers
        codeshareflag codeshareindicator codesharestatus iscodeshare codeshared cs marketingflights
        codesharewith marketedas soldas alsoknownas duplicate""",
}
_OTHER_FIELDS = {
    "origin": """origin orig org ori originairport origincode originiata originstation fromairport
        arrivingfrom comingfrom previousairport previousstation laststation adep boardpoint von
        herkunft startflughafen provenance origine origen procedencia provenienza herkomst""",
    "destination": """destination dest des dst destinationairport destairport destinationcode
        destinationiata destinationstation toairport departingto goingto nextairport nextstation
        ades offpoint nach ziel zielflughafen destino destinazione bestemming""",
    "station": "station stn homestation handlingstation base",
    "direction": """direction ad da arrdep deparr arrivaldeparture departurearrival aord adflag
        adindicator adind adid arrordep arrivalordeparture inout io inboundoutbound dir bound
        flightdirection movementtype richtung anab ls sens""",
    "onward": """onward onwardflight onwardflt onwardflightno onwardflightnumber nextflight nextflt
        nextflightno nextleg turnsto turnto continuesas folgeflug""",
    "linked": """linked linkedflight linkedflt linkflight link linkedto turnflight turnaroundflight
        pairedflight rotationflight""",
    "previous": "previous previousflight prevflight previousflt prevflt previousleg turnsfrom",
    "layover": "layover rotationlayover aircraftrotationlayover",
    "diverted": "diverted",
    "diverted_delay": "diverteddelay divarrdelay",
    "first_date": """firstdate fromdate datefrom firstday validfrom effective effectivefrom
        effectivedate efffrom effdate eff startdate periodfrom periodstart opfrom begin begindate
        gultigab gultigvon seasonstart seasonfrom firstflight firstoperation operatesfrom startday
        beginn datedebut debut desde""",
    "last_date": """lastdate todate dateto lastday validto validuntil validtill until till thru
        effectiveto effectiveuntil effto discontinue discontinued discontinuedate discdate disc dis
        enddate periodto periodend opto expiry expirydate gultigbis seasonend seasonto lastflight
        lastoperation operatesto endday ende bis datefin hasta""",
    "days": """days daysofoperation dayofoperation operatingdays operationdays opdays opsdays
        daysofops trafficdays flightdays flyingdays daysoperated operates weekpattern doop dop doo
        daysofweek weekdays dow dayofweek weekday frequency freq pattern daypattern verkehrstage
        flugtage wochentage tage jours dias giorni dagen""",
    "every_weeks": "everyweeks frequencyrate freqrate weekinterval weekfrequency",
    "time_mode": "timemode timezone tz timebasis",
    "year": "year",
    "month": "month",
    "day_of_month": "dayofmonth",
    "mon": "mon monday mo",
    "tue": "tue tuesday tu tues di",
    "wed": "wed wednesday we mi",
    "thu": "thu thursday th thur thurs do",
    "fri": "fri friday fr",
    "sat": "sat saturday sa",
    "sun": "sun sunday su so",
}
# Words that say the side as well as the field. They come before those that are put together.
_WHOLE_KEYS = {
    "arrival_flight": "flugan",
    "departure_flight": "flugab",
    "arrival_time": "sta sibt stoa scheduledinblock scheduledonblock",
    "departure_time": "std sobt stod scheduledoffblock",
    "arrival_estimated": "eta eibt newsta",
    "departure_estimated": "etd eobt tobt newstd",
    "arrival_actual": "ata aibt onblock onblocks inblock onchocks chockson",
    "departure_actual": "atd aobt offblock offblocks offchocks chocksoff",
}
# Words whose meaning depends on the cells below them: it is the first that those cells fit.
_BY_CELLS = {
    "from": "first_date origin",
    "von": "first_date origin",
    "to": "last_date destination",
    "start": "first_date departure_time",
    "end": "last_date",
    "type": "direction aircraft",
    "typ": "direction aircraft",
    "tipo": "direction aircraft",
    "day": "day_of_month date days",
    "tag": "date days",
    "jour": "date days",
    **dict.fromkeys(["movement", "mvt", "mov", "leg", "kind", "flighttype", "art"], "direction"),
    **dict.fromkeys(["remark", "remarks", "comment", "comments", "note", "notes"], "status"),
    **dict.fromkeys(["state", "info", "bemerkung", "bemerkungen"], "status"),
    **dict.fromkeys(["capacity", "cap", "config", "configuration", "acv", "version"], "seats"),
    **dict.fromkeys(["route", "routing", "sector", "citypair", "strecke"], "route"),
    **dict.fromkeys(["period", "periodofoperation", "validity", "dates", "zeitraum"], "period"),
}
_SIDE_WORDS = {
    ARRIVAL: """arrival arrivals arriving arrives arrive arrvl arvl arr inbound incoming inb ib in
        ankunft ank landung arrivee llegada arrivo chegada aankomst""",
    DEPARTURE: """departure departures departing departs depart dept dep outbound outgoing outb ob
        out abflug abfl salida partenza partida vertrek""",
}
_SIDE_OF = {word: side for side, words in _SIDE_WORDS.items() for word in words.split()}
_ZONES = dict.fromkeys(["utc", "gmt", "zulu", "z"], "utc") | dict.fromkeys(
    ["local", "loc", "lcl", "lt", "lokal", "ortszeit", "locale"], "local"
)

SIDED = tuple(_SIDED_FIELDS)
KEYS = (
    *_SIDED_FIELDS,
    *(f"{side}_{field}" for field in _SIDED_FIELDS for side in SIDES),
    *_OTHER_FIELDS,
    "route",
    "period",
)
TIMES = ("time", "estimated", "actual")
PLAIN_TIME_RANK = _SIDED_FIELDS["time"].split().index("time")  # earlier words say "scheduled"
STD_RANK = -1  # of the words that say the side too. Only our own names for columns come before.
_RANKED = {
    word: (key, rank)
    for key, words in (_SIDED_FIELDS | _OTHER_FIELDS).items()
    for rank, word in enumerate(words.split())
} | {word: (key, STD_RANK) for key, words in _WHOLE_KEYS.items() for word in words.split()}


class Meaning(NamedTuple):
    """The `keys` that a heading may stand for. If it `is_loose`, the cells must bear one out.

    Of two headings for a key, the one of lower `rank` is the better.
    """

    keys: tuple[str, ...]
    rank: int = 0
    is_loose: bool = False


def field_of(key: str) -> str:
    return key.removeprefix("arrival_").removeprefix("departure_")


def name_of(key: str) -> str:
    """As the docs and the settings call it."""
    return key.removesuffix("_time")


def words_in(cell: Cell) -> list[str]:
    plain = unicodedata.normalize("NFKD", key_of(cell))
    return "".join(letter for letter in plain if not unicodedata.combining(letter)).split("_")


def side_named(cell: Cell) -> str | None:
    """Of a title such as `Arrivals`, or `Inbound flights`."""
    sides = {_SIDE_OF[word] for word in words_in(cell) if word in _SIDE_OF}
    is_only_a_preposition = {"in", "out"} & set(words_in(cell)) and len(words_in(cell)) > 1
    return sides.pop() if len(sides) == 1 and not is_only_a_preposition else None


def zone_named(heading: Cell) -> str | None:
    """`utc` or `local`, if the heading says so."""
    return _without_zone(heading)[1]


def _without_zone(heading: Cell) -> tuple[str, str | None]:
    words = words_in(heading)
    zones = {_ZONES[word] for word in words if word in _ZONES}
    text = "".join(word for word in words if word not in _ZONES)
    if not zones and (joined := re.fullmatch(r"([sea]t[ad]|.*time)(utc|gmt|z|lt|local)", text)):
        return joined[1], _ZONES[joined[2]]
    if zones and not text:  # a column that is called just UTC
        text = "time"
    return text, zones.pop() if len(zones) == 1 else None


@lru_cache(maxsize=4096)
def meaning_of(heading: Cell) -> Meaning | None:
    if not isinstance(heading, str) or len(heading) > 100:
        return None
    key = key_of(heading)
    if key in KEYS and field_of(key) not in ("time", "airport"):
        return Meaning((key,), STD_RANK - 1)
    text, _ = _without_zone(heading)
    if text in _BY_CELLS:
        return Meaning(tuple(_BY_CELLS[text].split()), 2, is_loose=True)
    if text in _SIDE_OF:  # `Arrival` may head the times, the flights or the airports
        keys = tuple(f"{_SIDE_OF[text]}_{field}" for field in ("flight", "airport", "time"))
        return Meaning(keys, STD_RANK - 1 if text in SIDES else PLAIN_TIME_RANK, is_loose=True)
    for word in (text, text.removesuffix("time")):
        if word in _RANKED and (word == text or field_of(_RANKED[word][0]) in TIMES):
            return Meaning((_RANKED[word][0],), _RANKED[word][1])
    return _with_a_side(text)


def _with_a_side(text: str) -> Meaning | None:
    for word, side in _SIDE_OF.items():
        for found in re.finditer(word, text):
            rest = text[: found.start()] + text[found.end() :]
            if rest in ("timeof", "scheduledtimeof", "estimatedtimeof", "actualtimeof"):
                rest = rest.removesuffix("of")
            rest = {"no": "flight", "nr": "flight", "type": "aircraft"}.get(rest, rest)
            if rest in ("day", "days"):
                return Meaning((f"{side}_date", f"{side}_day_offset"), is_loose=True)
            field, rank = _RANKED.get(rest, (rest, 0))
            if field in SIDED:
                return Meaning((f"{side}_{field}",), rank)
            if field in ("station", "from", "to", "origin", "destination"):
                ends = {"station": f"{side}_airport", "from": "origin", "to": "destination"}
                return Meaning((ends.get(field, field),), rank + 1)
            if field.startswith(side):  # as in `Arrival STA`
                return Meaning((field,), rank)
    return None
