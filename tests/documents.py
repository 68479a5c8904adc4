"""Reading documents back, with libraries that had no part in writing them."""

import csv
import io
import re

import openpyxl
import pypdfium2
from django.utils.html import strip_tags


def pdf_pages(content):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(content)]


def pdf_text(content):
    return " ".join(pdf_pages(content))


def sheet_rows(content, name, values=True):
    return list(openpyxl.load_workbook(io.BytesIO(content), data_only=values)[name].values)


def csv_rows(content):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))


def reais(value, decimals=0):
    """As the English documents write it."""
    return f"{'−' * (round(value, decimals) < 0)}R$ {abs(value):,.{decimals}f}"


def page_words(response):
    assert response.status_code == 200
    return " ".join(strip_tags(re.sub(r"(?s)<script.*?</script>", "", response.text)).split())
