"""Tables as Windows saves them in each country."""
# ruff: noqa: RUF001

import pytest

from evaluation.readers.files.text import decode

WORDS = [
    ("cp1252", "Gehäuse prüfen|Größe messen"),
    ("cp1252", "Fixer la pièce|Contrôle qualité"),
    ("cp1252", "Montaje de piñón|Inspección"),
    ("cp1252", "Fixação da peça|Inspeção"),
    ("cp1252", "Montér låg|Tjek rør"),
    ("cp1252", "Müller prüft|Pièce posée"),
    ("cp1252", "Það er lýsing|Stöð á línu"),
    ("cp1252", "Turn 90°|Area 2 m²|Nº 4"),
    ("cp1254", "Gövdeyi yerleştir|Kapağı sık"),
    ("cp1254", "Vidayı tak|Işığı bağla"),
    ("cp1250", "Założyć pokrywę|Dokręcić śruby"),
    ("cp1250", "Montaż koła|Pakowanie"),
    ("cp1250", "Přišroubovat víko|Kontrola těsnění"),
    ("cp1250", "Fedő rögzítése|Ellenőrzés"),
    ("cp1250", "Fixează carcasa|Strânge şuruburile"),
    ("cp1257", "Uždėti dangtį|Priveržti varžtą"),
    ("cp1251", "Взять корпус|Закрутить винт"),
    ("cp1251", "СБОРКА РАМЫ|МОНТАЖ ОСИ"),
    ("cp866", "Взять корпус|Закрутить винт"),
    ("cp1253", "Τοποθέτηση βάσης|Συσκευασία"),
    ("cp1255", "הרכבת בסיס|אריזה"),
    ("cp1256", "تركيب القاعدة|التغليف"),
    ("cp874", "ประกอบฐาน|บรรจุกล่อง"),
    ("gb18030", "安装电机|检查"),
    ("cp950", "安裝馬達|檢查外觀"),
    ("cp932", "ねじ締め|外観検査"),
    ("cp932", "組立|梱包"),
    ("cp949", "나사 조립|포장"),
]


@pytest.mark.parametrize(("page", "words"), WORDS)
def test_a_few_words_show_the_page(page, words):
    text = "Task,Name,Time\n" + "".join(f"{at},{word},5\n" for at, word in enumerate(words.split("|")))
    assert decode(text.encode(page)) == text


def test_the_sample_shows_the_letters_that_may_be_wrong():
    notes = []
    decode("1,Gövde\n2,Kapağı\n3,Yerleştir".encode("cp1254"), notes=notes)
    assert "read as cp1254, which gives 'Kapağı', 'Gövde', 'Yerleştir'" in notes[0]
