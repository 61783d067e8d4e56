"""How odd some words look in each code page, judged by how common their characters are in its languages.

Oddness is roughly minus the logarithm of a probability, so that pages of one and of two bytes a character compare."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, partial

_ASCII, _ACCENTED, _PUNCTUATION, _FOREIGN, _IMPOSSIBLE = 3.0, 4.0, 6.0, 11.0, 20.0
_COMMON_PUNCTUATION = "\xa0‘’“”„«»–—…€£°ºª²½±×µ®©§´·¿¡№،؟\u3000、。，．：；？！（）「」・～％／－"

# By code page, the letters beyond ASCII of each of its languages.
_ACCENTS = {
    "cp1252": ("àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿœšžß",),  # as one, since lists of places mix them
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
# By code page, the letters of each of its languages, roughly from the commonest to the rarest.
_ALPHABETS = {
    "cp1251": (
        "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё",
        "оаніиветрсклудмпязьгбчйхцжюшїєщфґ",
        "аиоенрстјвкдулмпзгбшчцћњжљхфђџ",
    ),
    "cp1253": ("αοιετνρσκςπμλυηίάόέγδήωχύθφώβξζψϊΐϋ",),
    "cp1255": ("יוהלארמתבנשעדםקחפסכגטןצזףךץ",),
    "cp1256": ("اليمونرتبةدعسهفكقأحجشصطىخإزضذغثئءظآؤ", "ايردنهومتبسلکشزفگعخقجآپحصطچضغظذثژ"),
    "cp874": ("านรอเ่กงมยั้ลวีิดทสตะบปคหแพจชขุใ็ไ์ืูโำศึผถซธณญษภฟฐฮฝฉ๊ฤฎฏฑฒฬฆฌๆฯ๋",),
}
# What no language writes: a capital after a small letter, Latin letters amid others, a letter out of its
# place, Cyrillic without vowels, or a lone accented letter that is no word.
_MISPLACED = re.compile(
    "(?<=[a-zß-öø-ÿа-џά-ώ])[À-ÖØ-ÞЀ-ЯΆ-Ϋ]|(?<=[ß-öø-ÿ])[A-Z]"
    "|(?<=[A-Za-z])[\u0370-\u1fff\u3040-\ufdff\uff66-\uff9f]|(?<=[\u0370-\u1fff\u3040-\ufdff\uff66-\uff9f])[A-Za-z]"
    r"|[ςםןףךץةى](?=\w)|(?<=\w)[σמנכ]\b|\b[ыьъЫЬЪ]|(?<![ก-๎])[ะ-ฺ็-๎]|[เ-ไ](?![ก-ฮ])"
    r"|[б-джзк-нп-тф-щ]{4}|\b[б-джзк-нп-тф-щ]{3}\b|\b(?![àáåèéíóöøÀÁÅÈÉÍÓÖØ×])[À-ž]\b"
)
_MISPLACING = 6.0
_LESS_USED_PAGES, _LESS_USED_PAGE = ("cp1253", "cp1255", "cp1256", "cp1257", "cp874"), 2.0
_ACCENT_AFTER_ACCENT, _CAPITAL_AFTER_CAPITAL = 2.0, 1.0

# The characters that surveys use most, in simplified, traditional and Japanese forms.
_COMMON_HAN = frozenset(
    "男女性别別年龄齡齢岁歲歳是否有无無不非常很同意满滿満一二三四五六七八九十百千万萬两人大中小高低上下左右前后後内內外"
    "东東西南北部城市乡鄉镇鎮农農村省县縣県区區都道府国國日本美英法德韩韓台臺湾灣香港京海广廣州深天津江河山川阪新旧老少青"
    "学學生校初专專科硕碩博士研究教育师師员員工作职職业業公司企管理者经經営营商务務医醫护護服制造技术術金融行政事私民自由"
    "已未既婚单單独身家庭子父母收入月元円以及其他它组組群对對対照实實実验驗験控第期次级級类類型甲乙丙的了在和我你您们們这這"
    "个個为為会會要时時间間来來用到地出分成可能多好差坏强強弱长長短正反普通般比较較完全体體总總平均从從没沒每周网網线線"
    "店品客户戶消费費者买買购購使价價格质質量度信任感知心情问問题題答调調查查号號名称稱方式关關系动動发發现現当點点重主"
    "文化社手机機电電车車水产產品利益华華族汉漢居住所合同定数數加参參与與过過开開始资資料目标標程序位置等回若氏代役系様"
)
_COMMON_HANGUL = frozenset(
    "남여녀성자별연령나이세대예아니오요네그렇다않매우전혀보통만족불동의함안한국중일본미서울부산경기인천광주구제강원충청북라"
    "상하고저소도시군읍면촌농지역수권비학교생졸업초등석박사직장회무공관리정규계약영문가근로혼결독신집단실험조처치후차급형"
    "유없있음많적좋은는을를에와과으개년월간번호명설질답응용품객매구입득금액내외모두및타해당터스트드프크르러어위재현선발"
    "진행화체분야심감각력평균식방법물건활습것합입었들게까래마바파카노조최양반임민종노온프랑탈베메레"
)
_COMMON, _USUAL, _RARE, _VERY_RARE = 6.0, 9.5, 13.0, 17.0
# By code page: its commonest characters, the codes that its standard sets aside for the usual ones, and that standard.
_TWO_BYTE_PAGES = {
    "gb18030": (_COMMON_HAN, (b"\xb0\xa1", b"\xd7\xf9"), "gb2312"),
    "cp950": (_COMMON_HAN, (b"\xa4\x40", b"\xc6\x7e"), "big5"),
    "cp932": (_COMMON_HAN | {*map(chr, range(0x3041, 0x30FD))}, (b"\x88\x9f", b"\x98\x72"), "shift_jis"),
    "cp949": (_COMMON_HANGUL, (b"\xb0\xa1", b"\xc8\xfe"), "euc_kr"),
}


def oddness(words: bytes, page: str) -> float:
    text = words.decode(page, "replace")
    total = _MISPLACING * len(_MISPLACED.findall(text)) + _LESS_USED_PAGE * (page in _LESS_USED_PAGES)
    total += _ACCENT_AFTER_ACCENT * len(re.findall("(?<=[À-ž])[À-ž]", text))
    total += _CAPITAL_AFTER_CAPITAL * len(re.findall("(?<=[À-ÞЀ-ЯΆ-Ϋ])[À-ÞЀ-ЯΆ-Ϋ]", text))
    return total + min(sum(map(cache(of_character), text)) for of_character in _languages(page))


def _languages(page: str) -> list[Callable[[str], float]]:
    """For each language of the page, the oddness of a character."""
    if page in _TWO_BYTE_PAGES:
        return [partial(_of_two_byte_character, page)]
    alphabets = [dict.fromkeys(letters, _ACCENTED) for letters in _ACCENTS.get(page, ())]
    # Letters' frequencies fall about geometrically with their rank.
    alphabets += [
        {letter: 2.3 + (len(letters) - 33) / 45 + 3.3 * rank / len(letters) for rank, letter in enumerate(letters)}
        for letters in _ALPHABETS.get(page, ())
    ]
    return [partial(_of_letter, alphabet) for alphabet in alphabets]


def _of_letter(alphabet: dict[str, float], character: str) -> float:
    return alphabet.get(character) or alphabet.get(character.lower()) or _of_other(character, _FOREIGN)


def _of_two_byte_character(page: str, character: str) -> float:
    common, (first_usual, last_usual), standard = _TWO_BYTE_PAGES[page]
    code = character.encode(standard, "ignore")
    if len(code) == 2 and character in common:
        return _COMMON
    if len(code) == 2 and (first_usual <= code <= last_usual or character in _COMMON_HAN):
        return _USUAL
    return _of_other(character, _FOREIGN if len(code) == 1 else _RARE if len(code) == 2 else _VERY_RARE)


def _of_other(character: str, otherwise: float) -> float:
    if character.isascii():
        return _ASCII
    if character in _COMMON_PUNCTUATION:
        return _PUNCTUATION
    return _IMPOSSIBLE if character == "\ufffd" or unicodedata.category(character) in ("Cc", "Co") else otherwise
