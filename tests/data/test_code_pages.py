"""A few short labels are enough to guess their code page."""

import pytest

from plsmga.spec.decoding import detect_encoding

LABELS = {
    "gbk": ["男 女", "是 否", "城镇 农村", "本科 硕士", "实验组 对照组", "高 低"],
    "big5": ["男 女", "是 否", "台北 高雄", "實驗組 對照組"],
    "shift_jis": ["男 女", "男性 女性", "はい いいえ", "東京 大阪"],
    "euc_kr": ["남 여", "남자 여자", "예 아니오", "서울 부산"],
    "cp1251": ["М Ж", "муж жен", "Да Нет", "МУЖ ЖЕН", "чоловік жінка"],
    "cp1253": ["Άνδρας Γυναίκα", "ναι όχι"],
    "cp1255": ["זכר נקבה"],
    "cp1256": ["ذكر أنثى", "نعم لا"],
    "cp874": ["ชาย หญิง"],
    "cp1252": ["Männlich", "Não Sí", "Île-de-France Åland", "Don’t", "Øst Sør", "Nº 1ª m²", "Azerbaïdjan Guainía"],
}


@pytest.mark.parametrize("encoding", LABELS)
def test_short_labels_are_read_as_written(encoding):
    for labels in LABELS[encoding]:
        text = "group,x\n" + "".join(f"{label},1\n" for label in labels.split())
        guess = detect_encoding(content := text.encode(encoding))
        assert content.decode(guess.name) == text and guess.guessed


def test_the_specs_words_beat_any_guess():
    assert detect_encoding("男,女".encode("gbk"), ["켕"]) == ("cp949", False)
