"""A download is never silently replaced by a copy with less data."""

import shutil
from datetime import date

import numpy as np
import pandas as pd
import pytest

from project import Project
from ringcast.downloads.loss import loss_between
from ringcast.errors import RingcastError
from ringcast.formats.cdf import FIELD, PLASMA, SYMH
from ringcast.formats.omni2 import WORDS, WORDS_PER_LINE
from ringcast.simulate.wind_files import path_of, write_cdf
from ringcast.stages import download, refresh
from ringcast.storage.files import checksum, read_json, write_json

YEAR = date.today().year  # only this year's OMNI file may end early
DAY = pd.Timestamp(YEAR, 1, 1)
CDFS = {"ace_field": FIELD, "ace_plasma": PLASMA, "omni_5min": SYMH}
PRODUCTS = ["omni_hourly", *CDFS, "cme_catalogue"]
ROWS = 200
WHOLE = np.ones(ROWS)  # one value a row; NaN stands for a fill value


def rows(values=WHOLE):
    return pd.Series(values)


def blanked(where, length=ROWS):
    values = np.ones(length)
    values[where] = np.nan
    return rows(values)


class Site:
    """A mirror, and the downloads and manifests made from it."""

    def __init__(self, folder, capsys):
        self.folder = folder
        self.capsys = capsys
        self.mirror = folder / "mirror"
        self.address = self.mirror.as_uri()
        self.cache = folder / "data/downloads"
        self.manifests = folder / "data/manifests"

    def publish(self, product, values, version=1, day=DAY):
        """`values` has each row's one value, by the row's number."""
        path = path_of(self.mirror, product, day, version)
        if product in CDFS:
            times = day + pd.to_timedelta(5 * values.index, "min")
            columns = [column for names in CDFS[product].values() for column in names]
            records = pd.DataFrame(dict.fromkeys(columns, values)).set_index(times)
            write_cdf(path, records, CDFS[product])
            return path
        times = day + pd.to_timedelta(values.index, "h")
        if product == "omni_hourly":
            words = np.zeros((len(values), WORDS_PER_LINE))
            words[:, :3] = np.transpose([times.year, times.day_of_year, times.hour])
            for number, fill in WORDS.values():
                words[:, number - 1] = values.fillna(fill)
            np.savetxt(path, words, fmt="%.8g")
        else:
            speeds = values.astype(object).fillna("----")
            lines = map("{:%Y/%m/%d %H:%M:%S} Halo 360 {}\n".format, times, speeds)
            path.write_text("".join(lines))
        return path

    def network(self):
        addresses = {name: f"{self.address}/{name}" for name in ("spdf", "cdaw")}
        return {"addresses": addresses, "retries": 0, "backoff": 0, "timeout": 5}

    def download(self, *products, series="one", first=DAY, last=DAY):
        """The manifest's products. What the job said is in `self.said`."""
        days = [f"{first:%Y-%m-%d}", f"{last:%Y-%m-%d}"]
        output = self.manifests / series / f"{'_'.join(days)}.json"
        download.run(products, days, **self.network(), cache=self.cache, output=output)
        self.said = self.capsys.readouterr().err
        return read_json(output)["products"]

    def refresh(self, fails=False, recent_days=400):
        """Run the refresh job, and return its messages."""
        folders = {"cache": self.cache, "manifests": self.manifests}
        if fails:
            with pytest.raises(RingcastError, match="could not be refreshed"):
                refresh.run(recent_days, **self.network(), **folders)
        else:
            refresh.run(recent_days, **self.network(), **folders)
        return self.capsys.readouterr().err

    def state(self):
        files = [path for path in (self.folder / "data").rglob("*") if path.is_file()]
        return {path: (checksum(path), path.stat().st_mtime_ns) for path in files}

    def in_use(self, product):
        """The checksums that the manifests list, each of which must be that of the file."""
        digests = set()
        for path in self.manifests.glob("*/*.json"):
            for record in read_json(path)["products"].get(product, {"files": []})["files"]:
                assert checksum(self.cache / product / record["name"]) == record["sha256"]
                digests.add(record["sha256"])
        return digests

    def hold(self, product, version=1):
        """Publish a whole file and download it."""
        published = self.publish(product, rows(), version)
        self.download(product)
        return self.cache / product / published.name

    def accept(self, held):
        """Do as a refusal says."""
        held.rename(self.folder / held.name)
        return self.refresh()


@pytest.fixture
def site(tmp_path, capsys):
    return Site(tmp_path, capsys)


POORER = {
    "cut short": (rows()[:120], "lacks 80 of 200 rows"),
    "one row short": (rows()[:-1], "lacks 1 of 200 rows"),
    "no start": (rows()[30:], "lacks 30 of 200 rows"),
    "a hole, yet longer": (rows(np.ones(250)).drop(range(50, 60)), "lacks 10 of 200 rows"),
    "filled": (blanked(np.s_[100:]), "in 100 of 200 rows"),
}


@pytest.mark.parametrize("fault", POORER)
@pytest.mark.parametrize("product", PRODUCTS)
def test_a_poorer_copy_is_refused_until_it_is_accepted(site, product, fault):
    held = site.hold(product)
    before = site.state()
    values, count = POORER[fault]
    poorer = site.publish(product, values)
    said = site.refresh(fails=True)
    assert f"Kept {held}" in said and count in said and "move the kept file" in said
    assert site.state() == before
    site.accept(held)
    assert site.in_use(product) == {checksum(poorer)}
    assert site.refresh().startswith("0 of 1 spans changed")


@pytest.mark.parametrize("product", PRODUCTS)
def test_a_refill_is_taken_without_ado(site, product):
    site.hold(product)
    refill = site.publish(product, rows(np.full(250, 2.0)), version=2)
    assert site.refresh().startswith("1 of 1 spans changed")
    assert site.in_use(product) == {checksum(refill)}
    assert not list(site.cache.rglob("*replaced*"))


@pytest.mark.parametrize("product", PRODUCTS)
def test_a_few_withdrawn_values_are_named_and_the_old_file_is_kept(site, product):
    held = site.hold(product)
    old = held.read_bytes()
    revised = site.publish(product, blanked([10, 11, 90], length=250))
    said = site.refresh()
    (kept,) = held.parent.glob("*.replaced-*")
    assert "in 3 of 200 rows" in said and str(kept) in said
    assert kept.read_bytes() == old
    assert site.in_use(product) == {checksum(revised)}


def table(values, step="h"):
    return pd.DataFrame({"bz": values}).set_index(
        pd.date_range(DAY, periods=len(values), freq=step)
    )


@pytest.mark.parametrize(
    "length, withdrawn, is_serious",
    [
        (8760, np.s_[:870:10], False),  # 87 values, under 1%
        (8760, np.s_[:880:10], True),
        (8760, np.s_[100:106], False),  # six hours
        (8760, np.s_[100:107], True),
        (48, np.s_[:10:2], False),  # a handful
        (48, np.s_[:12:2], True),
        (4, np.s_[:3], True),  # most of the column
    ],
)
def test_the_line_between_a_revision_and_a_loss(length, withdrawn, is_serious):
    old = table(np.ones(length)).assign(dst=1.0)
    new = table(blanked(withdrawn, length)).assign(dst=1.0)
    assert loss_between(old, new, lists_events=False).is_serious == is_serious


def test_padding_may_go_but_an_event_may_not():
    old = table(blanked(np.s_[150:]))
    assert not loss_between(old, old[:150], lists_events=False).is_serious
    assert loss_between(old, old[:150], lists_events=True).is_serious


def test_rows_are_matched_by_time():
    old = table(WHOLE, step="16s")
    assert loss_between(old, old.shift(3, "s"), lists_events=False) is None
    assert loss_between(old[:0], old, lists_events=False) is None
    assert "lacks 200 of 200" in loss_between(old, old[:0], lists_events=False).what
    twins = pd.concat([old, old[:1]])
    assert "lacks 1 of 201" in loss_between(twins, old, lists_events=True).what


@pytest.mark.parametrize("recent_days", [400, -400])
def test_a_higher_version_with_fewer_records_is_refused(site, recent_days):
    site.hold("ace_field")
    held = site.hold("ace_field", version=2)
    before = site.state()
    poorer = site.publish("ace_field", rows()[:150], version=3)
    assert "_v03.cdf lacks 50 of 200 rows" in site.refresh(fails=True, recent_days=recent_days)
    assert site.state() == before
    site.accept(held)
    assert site.in_use("ace_field") == {checksum(poorer)}


def test_a_return_to_a_poorer_version_is_refused(site):
    first = site.publish("ace_field", rows()[:150])
    site.download("ace_field")
    held = site.hold("ace_field", version=2)
    path_of(site.mirror, "ace_field", DAY, 2).unlink()
    assert "_v01.cdf lacks 50 of 200 rows" in site.refresh(fails=True)
    site.accept(held)
    assert site.in_use("ace_field") == {checksum(first)}
    site.publish("ace_field", rows()[:100], version=2)
    site.download("ace_field", series="other")
    assert site.in_use("ace_field") == {checksum(first)}


@pytest.mark.parametrize("product", PRODUCTS)
def test_a_file_that_has_gone_is_no_gap_until_that_is_accepted(site, product):
    site.hold(product)
    held = site.hold(product, version=2)
    before = site.state()
    for path in path_of(site.mirror, product, DAY).parent.iterdir():
        path.unlink()
    said = site.refresh(fails=True)
    assert f"Kept {held}" in said and "200 rows" in said and "lost" in said
    assert site.state() == before
    assert "is now a gap" in site.accept(held)
    assert site.in_use(product) == set()
    assert site.refresh().startswith("0 of 1 spans changed")


def test_a_shared_file_is_fetched_once_and_is_the_same_for_all(site, serve):
    site.publish("omni_hourly", rows())
    site.publish("cme_catalogue", rows())
    server = serve(site.mirror)
    site.address = server.address.rstrip("/")
    site.download("omni_hourly")
    site.download("omni_hourly", "cme_catalogue", series="other")
    site.download("cme_catalogue", first=pd.Timestamp("2001"), last=pd.Timestamp("2001"))
    old = site.in_use("omni_hourly")
    site.publish("omni_hourly", rows()[:100])
    refill = site.publish("cme_catalogue", rows(np.ones(250)))
    server.requests.clear()
    said = site.refresh(fails=True)
    assert said.count("Kept") == 1 and "2 of 3 spans changed" in said
    assert len(server.requests) == 2
    assert site.in_use("omni_hourly") == old
    assert site.in_use("cme_catalogue") == {checksum(refill)}


def served_days(site, serve, count):
    """Download some days of the IMF from a server, which then has revised copies of them all."""
    days = pd.date_range(DAY, periods=count)
    for day in days:
        site.publish("ace_field", rows()[:100], day=day)
    site.publish("cme_catalogue", rows()[:100])
    server = serve(site.mirror)
    site.address = server.address.rstrip("/")
    site.download("ace_field", "cme_catalogue", last=days[-1])
    site.publish("cme_catalogue", rows())
    server.requests.clear()
    return server, [checksum(site.publish("ace_field", rows(), day=day)) for day in days]


@pytest.mark.parametrize("fault", [503, 404, "cut", "short", "html"])
def test_an_outage_of_one_file_leaves_the_others_refreshed(site, serve, fault):
    server, refills = served_days(site, serve, 3)
    server.faults[f"{YEAR}0102"] = [fault]
    assert f"{YEAR}0102_v01.cdf" in site.refresh(fails=True)
    in_use = site.in_use("ace_field")
    assert len(in_use) == 3 and in_use & set(refills) == {refills[0], refills[2]}
    site.refresh()
    assert site.in_use("ace_field") == set(refills)


@pytest.mark.parametrize("failing, requests", [(".cdf", 6), ("mfi_h0", 1)])
def test_an_archive_that_is_down_is_not_asked_for_every_file(site, serve, failing, requests):
    server, _ = served_days(site, serve, 8)
    old = site.in_use("ace_field")
    server.faults[failing] = [503] * 20
    assert "1 of 1 spans changed" in site.refresh(fails=True)  # by the other archive's file
    assert len([path for path in server.requests if "spdf" in path]) == requests
    assert site.in_use("ace_field") == old


def test_an_interrupted_refresh_leaves_the_manifests_true(site, serve, monkeypatch):
    _, refills = served_days(site, serve, 2)
    readers = refresh.reader

    def reader(name):
        if name.startswith("cme"):
            raise KeyboardInterrupt
        return readers(name)

    monkeypatch.setattr(refresh, "reader", reader)
    with pytest.raises(KeyboardInterrupt):
        site.refresh()
    assert site.in_use("ace_field") == set(refills)


def test_a_download_job_keeps_to_the_better_copy_of_its_own_archive(site):
    held = site.hold("ace_field")
    poorer = site.publish("ace_field", rows()[:150], version=2)
    site.download("ace_field", series="other")
    assert "lacks 50 of 200 rows" in site.said
    assert site.in_use("ace_field") == {checksum(held)}
    shutil.rmtree(poorer.parent)
    assert site.download("ace_field", series="third")["ace_field"]["gaps"] == []
    assert "is not in the archive" in site.said


def test_another_mirror_is_followed_by_a_download_job_but_not_blindly_by_refresh(site):
    held = site.hold("omni_hourly")
    old = held.read_bytes()
    field = site.hold("ace_field")
    site.download("omni_hourly", "ace_field")
    site.mirror = site.folder / "other"
    site.address = site.mirror.as_uri()
    poorer = site.publish("omni_hourly", rows()[:150])
    assert site.refresh(fails=True).count("Kept") == 2

    listed = site.download("omni_hourly", "ace_field")
    (kept,) = held.parent.glob("*.replaced-*")
    assert "lacks 50 of 200 rows" in site.said and kept.read_bytes() == old
    assert site.in_use("omni_hourly") == {checksum(poorer)}
    assert listed["ace_field"]["files"] == [] and f"{field} came from" in site.said
    assert site.refresh().startswith("0 of 1 spans changed")


def test_a_damaged_copy_is_mended_and_a_different_one_is_named(site):
    held = site.hold("omni_hourly")
    whole = held.read_bytes()
    held.write_bytes(whole[:-9])
    assert site.refresh().startswith("0 of 1 spans changed")
    assert held.read_bytes() == whole

    held.write_bytes(whole[:-9])
    poorer = site.publish("omni_hourly", rows()[:150])
    assert f"the earlier download had {len(whole)}" in site.refresh(fails=True)
    site.download("omni_hourly")
    (kept,) = held.parent.glob("*.replaced-*")
    assert "is damaged" in site.said and kept.read_bytes() == whole[:-9]
    assert site.in_use("omni_hourly") == {checksum(poorer)}


def test_a_part_of_a_year_that_is_now_over_gives_way_to_the_whole(site):
    past = pd.Timestamp("2001")
    part = site.publish("omni_hourly", rows(), day=past).read_bytes()
    held = site.cache / "omni_hourly/omni2_2001.dat"
    held.parent.mkdir(parents=True)
    held.write_bytes(part)
    record = {"address": "elsewhere", "size": len(part), "sha256": checksum(held)}
    write_json(held.with_suffix(".dat.json"), record)
    whole = site.publish("omni_hourly", rows(np.ones(8760)), day=past)
    site.download("omni_hourly", first=past, last=past)
    assert "can no longer be read" in site.said and "old file is kept" in site.said
    assert site.in_use("omni_hourly") == {checksum(whole)}


def test_a_lost_record_does_not_take_the_guard_away(site):
    held = site.hold("omni_hourly")
    held.with_suffix(".dat.json").unlink()
    site.publish("omni_hourly", rows()[:150])
    assert "lacks 50 of 200 rows" in site.refresh(fails=True)


@pytest.mark.slow
def test_a_refusal_in_the_workflow(site):
    held = site.hold("omni_hourly")
    shutil.rmtree(site.folder / "data")
    project = Project(site.folder, site.mirror)
    grid = f"data/grids/omni_1h/{YEAR}-01-01_{YEAR}-12-31.parquet"
    project.run(grid)
    before = site.state()
    site.publish("omni_hourly", rows()[:120])
    printed = project.run("refresh", fails=True)
    assert f"Kept {held.relative_to(site.folder)}" in printed and "lacks 80 of 200" in printed
    assert "Traceback" not in printed
    assert site.state() == before

    held.rename(site.folder / held.name)
    project.run("refresh")
    project.run(grid)
    assert pd.read_parquet(site.folder / grid)["dst"].count() == 120
