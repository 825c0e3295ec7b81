import pytest

from ringcast.downloads.listing import read_listing, versions
from ringcast.errors import RingcastError

NAMES = [f"ac_h0_mfi_200103{day:02}_v04.cdf" for day in (1, 2, 4)]
THERE = "ac_h0_mfi_20010302_v*.cdf"
ABSENT = "ac_h0_mfi_20010303_v*.cdf"


def links(form='<a href="{0}">{0}</a>\n'):
    return "".join(map(form.format, NAMES))


WHOLE = {
    "apache": f"<html><title>Index of /a</title><body><pre>{links()}</pre></body></html>",
    "no title": f"<html><body><h1>Files</h1>{links()}</body></html>",
    "no end of html": f"<html><body>{links()}</body>",
    "go": f"<!doctype html>\n<pre>\n{links()}</pre>\n",
    "html5": f"<html><body><ul>{links('<li><a href={0}>{0}</a>')}</ul>",
    "bare links": links(),
    "whole addresses": links("<A HREF='https://host/a/{0}?download=1'>get</A>"),
}


@pytest.mark.parametrize("page", WHOLE.values(), ids=WHOLE)
def test_any_whole_page_of_the_files_links_is_a_listing(page):
    assert versions(THERE, read_listing(page.encode(), THERE).names) == [NAMES[1]]
    assert versions(ABSENT, read_listing(page.encode(), ABSENT).names) == []


@pytest.mark.parametrize("form", ["apache", "no title", "go", "html5"])
def test_a_page_cut_anywhere_never_makes_a_gap(form):
    page = WHOLE[form]
    last = "ac_h0_mfi_20010304_v*.cdf"
    for length in range(page.index(NAMES[-1]) + len(NAMES[-1])):
        with pytest.raises(RingcastError):
            read_listing(page[:length].encode(), last)


def test_a_list_that_breaks_off_is_refused_even_for_a_file_that_it_has():
    with pytest.raises(RingcastError, match="cut short"):
        read_listing(f"<html><body><pre>{links()}".encode(), THERE)


def test_a_page_without_any_end_is_believed_only_about_what_it_has():
    page = f"<html><body>{links()}".encode()
    assert NAMES[1] in read_listing(page, THERE).names
    with pytest.raises(RingcastError, match="may be cut short"):
        read_listing(page, ABSENT)


@pytest.mark.parametrize(
    "page",
    ["", "Busy", '<html><body>Back soon. <a href="/help.html">Help</a></body></html>', "{}"],
)
def test_an_error_page_is_no_listing(page):
    with pytest.raises(RingcastError, match="not a folder listing"):
        read_listing(page.encode(), THERE)


def test_the_index_of_an_empty_folder_is_one():
    assert read_listing(b"<html><title>Index of /a</title></html>", THERE).names == []
