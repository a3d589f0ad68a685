"""What the names and units in a file's header mean."""

from __future__ import annotations

import re
import unicodedata

_VOLTS = {
    "µV": "uv μv uvolts μvolts microvolt microvolts mikrovolt мкв",
    "mV": "mv mvolt mvolts millivolt millivolts мв",
    "V": "v volt volts",
}
_SECONDS = {
    1e-9: "ns nsec nanos nanosec nanosecond nanoseconds",
    1e-6: "us μs usec μsec micros microsec microsecond microseconds",
    1e-3: "ms msec msecs millis millisec millisecond milliseconds millisekunden мс",
    1.0: "s sec secs second seconds sek sekunden seg segundos secondes",
    60.0: "min mins minute minutes",
    3600.0: "hour hours hrs",
}
_VOLT_UNITS = {word: unit for unit, spellings in _VOLTS.items() for word in spellings.split()}
_TIME_UNITS = {word: unit for unit, spellings in _SECONDS.items() for word in spellings.split()}

_ECG = re.compile(r"ecg|ekg|экг|心电|心電|ele[ck]tro[ck]ardio")
_LEAD = re.compile(r"(ecg |ekg )?(lead |ml ?|d ?)?(i{1,3}|av ?[rlf]|v [1-6]|mcl \d)( [uμm]?v)?")
_LEAD_II = re.compile(r"\b((ml|d)?ii|ll ra)\b")
_TIME = re.compile(
    r"time|stamp|elapsed|epoch|clock|zeit|tiempo|время|时间|時間|時刻"
    r"|\b(t|ts|date|tempo|temps|tijd|tid|czas|aika|utc|unix)\b"
)
_COUNTER = re.compile(r"index|sample|count|seq|packet|frame|\b(n|i|id|idx|no|nr|num|row|unnamed)\b")
_DERIVED = re.compile(
    r"rate|peak|beat|quality|status|marker|event|label|annot|trigger|flag|valid|interval"
    r"|\b(hr|hrv|rr|r r|ibi|bpm|off)\b"
)
_OTHER_SENSOR = re.compile(
    r"resp|breath|accel|gyro|press|pleth|batt|flow|temperat"
    r"|\b(acc ?[xyz]?|[agm][xyz]|mag|eda|gsr|emg|eeg|eog|ppg|bvp|rsp|pzt|abp|bp|spo|temp|lux)\b"
)
_FILLERS = re.findall(
    r"\w+",
    "chan channel kanal canal col column input analog adc exg raw data val value signal sig "
    "sample voltage volt volts amplitude lead sensor var unnamed",
)
_SIMULATED = re.compile(r"(?<!not )(?<!non )\b(simulated|synthetic)\b(?! (no|false|0)\b)")
RATE_KEY = (
    r"sampl\w*[ _-]?(?:rate|freq\w*)|samples[ _]per[ _]sec\w*|abtast\w+|messrate|muestreo"
    r"|采样率|amostragem|campionamento|chantillonnage|(?<![a-z])(?:fs|sfreq|srate)(?![a-z])"
)


def words(name: str) -> str:
    """A name in lower case with single spaces: "ecgRaw_2 [µV]" gives "ecg raw 2 μv"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def volt_unit(text: str) -> str:
    """The usual spelling of the voltage unit that the text is or ends in, if there is one."""
    for word in reversed(re.sub(r"\b([muμ]|milli|micro) v", r"\1v", words(text)).split()[-2:]):
        if word in _VOLT_UNITS and not re.search(r"/|(?i:\bv)[\d\[]|^v$", text):
            return _VOLT_UNITS[word]
    return ""


def time_unit_s(text: str) -> float | None:
    """The length in seconds of the time unit that the text names, if it names one."""
    if ":" in text or "/" in text:  # a pattern such as hh:mm:ss.ms, or a speed
        return None
    spelt = re.sub(r"\b(milli|micro|nano|m|u|μ) (?=s)", r"\1", words(text))
    return next((_TIME_UNITS[w] for w in reversed(spelt.split()) if w in _TIME_UNITS), None)


def is_unit(text: str) -> bool:
    bare = words(text)
    other = ("adu", "adc", "counts", "raw", "bpm", "a u", "no units", "g")
    return bare in _VOLT_UNITS or bare in _TIME_UNITS or bare in other or "mm ss" in bare


def is_lead(name: str) -> bool:
    return ":" not in name and bool(_LEAD.fullmatch(words(name)))  # v[:,1] is not V1


def is_lead_ii(name: str) -> bool:
    return bool(_LEAD_II.search(words(name)))


def is_ecg(name: str) -> bool:
    plain = words(name)
    return is_lead(name) or bool(_ECG.search(plain) and not _DERIVED.search(plain))


def is_something_else(name: str) -> bool:
    """Whether the name is that of another sensor, or of something computed from the ECG."""
    plain = words(name)
    return not is_ecg(name) and bool(_DERIVED.search(plain) or _OTHER_SENSOR.search(plain))


def is_timestamp(name: str) -> bool:
    return bool(_TIME.search(words(name))) and not re.search("delta|diff|ecg|ekg", words(name))


def is_anonymous(name: str) -> bool:
    """Whether a name, such as CH2 or data[:,0], says nothing about what was measured."""
    return all(len(word) < 3 or word.isdigit() or word in _FILLERS for word in words(name).split())


def is_filtered(name: str) -> bool:
    return bool(re.search("filt|clean|smooth|processed", words(name))) and "unfilt" not in words(
        name
    )


def is_time(name: str) -> bool:
    return bool(_TIME.search(words(name))) or time_unit_s(name) is not None


def is_counter(name: str) -> bool:
    return bool(_COUNTER.search(words(name))) and not is_time(name)


def is_rate(name: str, loosely: bool = False) -> bool:
    """`loosely` is for a setting. As a column beside the samples, "rate" could be the heart's."""
    plain = words(name)
    bare = re.fullmatch(r"(freq|frequency|rate)( hz)?", plain)
    return bool(re.search(RATE_KEY, plain) or plain in ("sr", "hz") or (loosely and bare))


def says_simulated(text: str) -> bool:
    return any(_SIMULATED.search(words(line)) for line in text.splitlines())
