"""Periods as agencies around the world spell them."""

import calendar

import numpy as np
import pandas as pd
import pytest

from tests.reading.files import assert_series, only, read, table

ROMAN = "I II III IV V VI VII VIII IX X XI XII".split()
HAN = "一 二 三 四 五 六 七 八 九 十 十一 十二".split()
NAMES = {
    "ru": "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "pl": "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    "hr": "sij velj ožu tra svi lip srp kol ruj lis stu pro",
    "fi": "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu",
    "da": "januar februar marts april maj juni juli august september oktober november december",
    "de": "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "nl": "januari februari maart april mei juni juli augustus september oktober november december",
    "tr": "OCAK ŞUBAT MART NİSAN MAYIS HAZİRAN TEMMUZ AĞUSTOS EYLÜL EKİM KASIM ARALIK",
    "th": "ม.ค. ก.พ. มี.ค. เม.ย. พ.ค. มิ.ย. ก.ค. ส.ค. ก.ย. ต.ค. พ.ย. ธ.ค.",
}


def assert_reads(form, step, heading="date;x"):
    index = pd.date_range("2010", periods=24, freq=step)
    labels = [
        form.format(
            y=day.year,
            once=day.year if day.month == 1 else "",
            m=day.month,
            last=day.month + 2,
            q=day.quarter,
            h=(day.month + 5) // 6,
            roman=ROMAN[day.month - 1],
            roman_q=ROMAN[day.quarter - 1],
            han=HAN[day.month - 1],
            han_q=HAN[day.quarter - 1],
            half="上下"[day.month > 6],
            short=f"{day:%y}",
            first=f"{day.year}/" * (day.month == 1),
            paren={1: day.year - 1988, 2: f"({day.year})"}.get(day.month, ""),
            heisei=day.year - 1988,
            minguo=day.year - 1911,
            buddhist=day.year + 543,
            late={1: f"{day.year - 1911}年", 2: day.year}.get(day.month, ""),
            en=calendar.month_abbr[day.month],
            **{language: names.split()[day.month - 1] for language, names in NAMES.items()},
        )
        for day in index
    ]
    values = np.arange(24) ** 2 % 17 + 0.5
    text = table(labels, values, heading=(heading,))
    assert_series(only(text), "2010", step, values)
    across = zip(*(line.split(";") for line in text.splitlines()), strict=True)
    assert_series(only("\n".join(map(";".join, across))), "2010", step, values)


@pytest.mark.parametrize(
    "form",
    [
        *[
            "{y}年{m}月",
            "{y}年{m}月份",
            "{y}年{han}月",
            "{y}년 {m}월",
            "{y}. {m:02} 월",
            "{y}. {m:02} p)",
        ],
        *[
            "平成{heisei}年{m}月",
            "H{heisei}.{m}.1",
            "民國{minguo}年{m}月",
            "平成{heisei}年({y}年){m}月",
        ],
        *["{minguo}年{m}月", "{minguo}M{m:02}", "{minguo}{m:02}", "{short}{m:02}", "{first}{m}"],
        *["{y} {roman}", "{roman}.{y}", "{y}-{roman}", "1 {roman} {y}", "{th} {buddhist}"],
        *["{ru} {y} г.", "{y} {pl}", "{y} {hr}", "{fi} {y}", "{da} {y}", "{de}-{y}", "{y} {tr}"],
        *["{y}年{m}月 {en}", "{ru} / {en} {y}", "{y} {fr} / {nl}", "{tr}-{en} {y}", "{once} {fi}"],
    ],
)
def test_months(form):
    assert_reads(form, "MS")


@pytest.mark.parametrize(
    "form",
    [
        *[
            "{y}年第{han_q}季度",
            "{y}年{han_q}季度",
            "{y}年第{q}季",
            "{y}年第{q}四半期",
            "{y}年{m}-{last}月期",
        ],
        *[
            "{y}.{q}/4",
            "{y} {q}/4",
            "{y}. {q}/4 p)",
            "{y}년 {q}/4분기",
            "{y}년 {q}분기",
            "{y}/ {m}- {last}.",
        ],
        *[
            "{roman_q} квартал {y} года",
            "{q} кв. {y}",
            "{roman_q} kw. {y}",
            "{y} {q}. çeyrek",
            "{y} Ç{q}",
        ],
        *[
            "{y}. {roman_q}. negyedév",
            "{q}º trimestre de {y}",
            "{y} {roman_q} кв. Q{q}",
            "Quý {q} {y}",
        ],
    ],
)
def test_quarters(form):
    assert_reads(form, "QS")


@pytest.mark.parametrize(
    ("form", "step"),
    [
        *[("{y}年{half}半年", "6MS"), ("{y}.{h}/2", "6MS"), ("{y}-{h}", "6MS")],
        *[("{y}年", "YS"), ("{y} год", "YS"), ("{y}년", "YS"), ("平成{heisei}年", "YS")],
    ],
)
def test_half_years_and_years(form, step):
    assert_reads(form, step)


@pytest.mark.parametrize(
    ("form", "step", "heading"),
    [
        ("{y};{ru}", "MS", "Год;Месяц;x"),
        ("{once};{hr}", "MS", ";;x"),
        ("{y};{pl}", "MS", ";;x"),
        ("{y};{m}月", "MS", "年;月;x"),
        ("{y};{m}月 {en}", "MS", ";;x"),
        ("{late};{m}月", "MS", ";;x"),
        ("{paren};{m}月", "MS", ";;x"),
        ("{late};{m}", "MS", "year;month;x"),
        ("民國{minguo}年;{y};{m}", "MS", "year;year;month;x"),
        ("{buddhist};{th}", "MS", "ปี;เดือน;x"),
        ("{y};{q}", "QS", "Rok;Kwartał;x"),
        ("{y};{q}/4", "QS", ";;x"),
        ("{once};{roman_q} квартал", "QS", ";;x"),
    ],
)
def test_the_year_in_a_cell_of_its_own(form, step, heading):
    assert_reads(form, step, heading)


def test_a_grid_with_quarters_and_months_in_rows_of_their_own():
    head = ";Год;Кварталы;;;;" + ";".join(NAMES["ru"].split()) + "\n;;I;II;III;IV"
    rows = [";".join(map(str, [9, 1, 2, 3, 4, *np.arange(12) + shift])) for shift in (0.5, 12.5)]
    reading = read(table(["2019", "20201)"], rows, heading=(head,)))
    assert_series(reading[reading.default], "2019", "MS", np.arange(24) + 0.5)


def test_a_grid_with_a_second_section():
    rows = [f"{name};{n},5;{n + 12},5" for n, name in enumerate(NAMES["ru"].split())]
    text = "\n".join(["Цены", ";2019;2020", "к месяцу", *rows, "к году", "декабрь;7,5;8,5"])
    reading = read(text)
    assert_series(reading[reading.default], "2019", "MS", np.arange(24) + 0.5)
    assert reading[reading.pick("к году")].tolist() == [7.5, 8.5]


@pytest.mark.parametrize(
    "names",
    ["DE NO SE AB", "set mar ago out", "Jan Feb Mar CUM PY", "AT BE CZ DE DK ES FI FR IT NO PL SE"],
)
def test_codes_and_words_are_not_months_of_some_language(names):
    rows = [
        ";".join(str((7 * n % 11) * 100 + y) for n in range(len(names.split()))) for y in range(6)
    ]
    reading = read(table(range(2001, 2007), rows, heading=("year", *names.split())))
    assert names.split()[-1] in reading
