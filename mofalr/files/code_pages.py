"""Which legacy code page a text is in.

charset-normalizer rates how garbled each reading looks. It is made for prose, though, and finds two or three names
equally good in most code pages. So its rating is added to the share of characters that the language hardly uses.
"""

import re
from dataclasses import dataclass
from itertools import islice

LANGUAGES = {
    "cp1252": "Western European",
    "gbk": "simplified Chinese",
    "cp949": "Korean",
    "cp932": "Japanese",
    "cp950": "traditional Chinese, Big5",
    "cp1251": "Cyrillic",
}
# By code page, the codes of its everyday symbols and letters, and then of its rarer letters.
_EVERYDAY = {
    "gbk": rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]",
    "cp949": rb"[\xa1-\xa3\xa5\xa7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x87-\x97].|\x98[\x40-\x72]",
    "cp950": rb"[\xa1-\xc5].|\xc6[\x40-\x7e]",
}
_RARER = {"gbk": rb"[\xd8-\xf7][\xa1-\xfe]", "cp949": rb"[\xb0-\xc8][\xa1-\xfe]"}
# Every Korean syllable is also an everyday character of GBK. That only these are in daily use tells them apart.
_SYLLABLES = (
    "가각간갈감갑값강같개객거건걸검것게겨격견결겹경계고곡곤골공과관광괴교구국군굴굽권궤귀규균그극근글금급기긴길깊까께끝나난날남"
    "납낮내냉너넓넘네년노녹논농높뇌누눈뉴느는늘능니님다단닫달담답당대댐더던덜데델도독돌동되된될됨됩두둘뒤드득든들등디딩따때떤또"
    "뜻라락란람랑래램략량러럼렁레렌려력련렬렴령례로록론롤뢰료루류륜률르른를름리린릴림립링마막만많말맞망매맥머먼멀메멘며면명모목"
    "못무문물므미민밀및바박반받발밝방배백버번벌범법베벡벽변별병보복본볼봉부북분불붙브블비빈빌빔빠사삭산살삼상새색생서석선설섬섭"
    "성세센셀션소속손솔송쇄수숙순술숫쉬스슬습승시식신실심십싱쓰아악안않알암압앞애액야약양어언얼엄업없었에엔여역연열염였영예오온"
    "올옵와완왕왜외요용우운울움웃워원월위유육윤율융으은을음응의이익인일읽임입있자작잔잘잠잡장재저적전절점접정제젝져조족존종좋좌"
    "주죽준줄중즈즉증지직진질집짐징짧째쪽차착찰참창찾채책처척천철첫청체쳐초촉총최추축출충춤취츠측층치칙친칠침칭카캐커컨컴케켜코"
    "콘크큰클큼키타탄탈탐탑태택터턴테텍템토톤통퇴투트특틀티틸팀파판팔패팩퍼펌페편평폐포폭폴표푸품풍프플피필핀하학한할함합항해했"
    "행향허험헤현혈협형호혼홀화확환활황회획횟효후휘휨흐흡희히힘"
)
_SYMBOL = r"[\xa0€£§©®™°±²³µ·×÷–—’“”„«»…•‰№]"
_EUROPEAN_WORDS = {
    # Accented letters stand among plain ones, and a capital does not follow a small letter.
    "cp1252": r"(?=.*[A-Za-z]|.$)(?!.*[^A-Za-z]{4})(?!.*[a-zà-ÿ][À-Þ])[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžºª]+",
    "cp1251": r"[A-Za-z]*(?:[А-ЯЁІЇЄ]?[а-яёіїє]{2,})+|[а-яёіїєА-Я]|[А-ЯЁІЇЄ]{3,}|[кмМ]?[А-Я][а-я]",
}
_SEARCHED = 100_000  # bytes
_WORST = 0.5  # a reading with a higher rating is garbled
_MARGIN = 0.04  # readings whose ratings are closer than this cannot be told apart
_FEW = 3  # with fewer different characters, a good rating may be luck


@dataclass(frozen=True)
class CodePageGuess:
    name: str
    is_sure: bool


def guess_code_page(content: bytes) -> CodePageGuess:
    sample = _words(content)
    readings = {name: text for name in LANGUAGES if (text := _strictly(sample, name))}
    ratings = {name: _rare_share(text, name) + _chaos(sample, name) for name, text in readings.items()}
    if not ratings:
        return CodePageGuess("cp1252", False)
    if ratings.get("cp949", 1) < _MARGIN and len(set(readings["cp949"]).intersection(_SYLLABLES)) > _FEW:
        return CodePageGuess("cp949", True)  # too many everyday syllables for chance
    lowest = min(ratings.values())
    best, *equals = [name for name, rating in ratings.items() if rating < lowest + _MARGIN]
    is_short = len({character for character in readings[best] if not character.isascii()}) < _FEW
    # Files in the first two code pages are the most common, so they win a tie. But Korean always fits GBK.
    is_tied = bool(equals) and (best not in ("cp1252", "gbk") or "cp949" in equals)
    may_be_korean = best == "gbk" and not is_short and lowest > _MARGIN and ratings.get("cp949", 1) < 0.11
    may_be_chinese = best in ("cp949", "cp950", "cp1251") and is_short and ratings.get("gbk", 1) < 0.25
    return CodePageGuess(best, lowest <= _WORST and not (is_tied or may_be_korean or may_be_chinese))


def _words(content: bytes) -> bytes:
    """The first different words that are not ASCII. The second byte of a character may look like ASCII."""
    first = re.search(rb"[\x80-\xff]", content)
    word = re.compile(rb"[A-Za-z]{0,20}+(?:[\x80-\xff][\x40-\xff]?[A-Za-z]*+)++")
    start = max(first.start() - 20, 0) if first else 0
    end = content.find(b"\n", start + _SEARCHED) + 1 or len(content)
    words = dict.fromkeys(found for found in word.findall(content, start, end) if len(found) < 2_000)
    return b" ".join(islice(words, 300))


def _strictly(content: bytes, code_page: str) -> str | None:
    try:
        return content.decode(code_page)
    except UnicodeDecodeError:
        return None


def _chaos(sample: bytes, code_page: str) -> float:
    """charset-normalizer's rating: about 0.1 for unusual Chinese characters, and more for an unlikely mixture."""
    from charset_normalizer import from_bytes

    enough = b" ".join([sample] * (1 + 200 // len(sample)))  # it passes any text of a few characters
    match = from_bytes(enough, cp_isolation=[code_page], threshold=10, preemptive_behaviour=False).best()
    return 0.2 if match is None else min(match.chaos, 0.2)


def _rare_share(text: str, code_page: str) -> float:
    if code_page not in _EUROPEAN_WORDS:
        rarities = [_rarity(character, code_page) for character in set(text) if not character.isascii()]
        within_words = re.findall(r"[a-z][^\x00-\x7f][a-z]", text)  # as in Größe, misread
        return (sum(rarities) + sum(map(str.isalpha, set(within_words))) / 2) / len(rarities)
    # Symbols stand alone or at the edge of a word, never inside one.
    words = re.sub(
        rf"[\xa0’–—…]|(?<![^\x00-\x7f])[«“„‘]?{_SYMBOL}[»”“]?(?![^\x00-\x7f])|(?<!\w)[«“„‘](?=\w)|(?<=[a-z]{{2}})‘|(?<=\w\w)[»”“²³](?!\w)",
        " ",
        text,
    )
    odd = [
        word
        for word in re.findall(r"[A-Za-z\x80-\uffff]+", words)
        if not re.fullmatch(_EUROPEAN_WORDS[code_page], word)
    ]
    return _beyond_ascii("".join(odd)) / _beyond_ascii(text)


def _beyond_ascii(text: str) -> int:
    return sum(not character.isascii() for character in text)


def _rarity(character: str, code_page: str) -> float:
    code = character.encode(code_page, "replace")
    if character in _SYLLABLES or re.fullmatch(_EVERYDAY[code_page], code, re.DOTALL):
        return 0
    if code_page in _RARER and re.fullmatch(_RARER[code_page], code):
        return 0.3 if code_page == "cp949" else 0.7
    return 1
