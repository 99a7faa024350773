import contextlib
import io
import random

import openpyxl
import pytest

from emcore import InputError
from emcore.io.layer_labels import MAX_LABELS_BYTES, parse_labels

TABLE = 'site,layer,label\nS1,1,"Argile, sèche"\nS1,3,\'=Granite\n007,2,#1 aquifer\n'
LABELS = {"S1": {1: "Argile, sèche", 3: "=Granite"}, "007": {2: "#1 aquifer"}}


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Lithology", "Station", "Layer no."])
    for site, labels in LABELS.items():
        for layer, label in labels.items():
            book.active.append([label.replace("=", "'="), site, layer])
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode(),
        TABLE.replace("\n", "\r\n").encode("utf-16"),
        "Log\n\nSite;Layer;Label\nS1;1,0;Argile, sèche\nS1;3;=Granite\n007;2;#1 aquifer\n;;".encode(
            "cp1252"
        ),
        workbook(),
    ],
    ids=["csv", "utf-16", "semicolons", "xlsx"],
)
def test_labels_are_read_however_they_were_saved(content):
    table = parse_labels(content, "a")
    assert table.labels == LABELS and not table.is_whole
    assert bool(table.notes) == content.startswith(b"Log")  # whose code page is a guess


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("site,label\nS1,Clay", "needs the columns"),
        ("site,layer,label\n", "no rows"),
        ("site,layer,label\nS1,0,Clay", "line 2: layers count from 1"),
        ("site,layer,label\nS1,1,Clay, wet", "line 2 has more cells"),
        ("site,layer,label\nS1,1,Clay\nS1,1,Sand", "line 3: layer 1 of S1 has two labels"),
        ('site,layer,label\nS1,1,"Clay\nS1,2,Sand', "quotation mark"),
        ("site,layer,label\n,1,Clay", "names no site"),
        pytest.param("x" * (MAX_LABELS_BYTES + 1), "bytes", id="large"),
    ],
)
def test_a_table_in_doubt_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^a.csv: .*{cause}"):
        parse_labels(text.encode(), "a.csv")


def test_a_damaged_table_is_read_or_refused():
    chance = random.Random(0)
    for _ in range(300):
        content = bytearray(TABLE.encode())
        for _ in range(3):
            content[chance.randrange(len(content))] = chance.choice(b'\0\xff",;\n\r 19a')
        with contextlib.suppress(InputError):
            table = parse_labels(bytes(content[: chance.randint(15, 90)]), "a")
            assert all(layer > 0 for labels in table.labels.values() for layer in labels)
