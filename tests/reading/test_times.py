import pytest

from tegen.reading.traffic.times import busiest, samples, time_columns


@pytest.mark.parametrize(
    ("header", "row", "columns"),
    [
        ("Time,router,in", "2025-03-01 20:00:00,ams,1", (0,)),
        ("router,Date,Hour,in", "ams,1/3/25,20,1", (1, 2)),
        ("router,pollTimestamp (UTC)", "ams,1740859200", (1,)),
        ("router,Zeit", "ams,01.03.2025 20:00", (1,)),
        ("Datum,VRF RD", "01.03.2025,10:20", (0,)),
        ("start time,end time", "20:00,20:05", (0,)),
        ("router,port,uptime,note", "ams,xe-0/0/3:10,17,2001:db8::10:20", ()),
    ],
)
def test_time_columns_are_known_by_header_or_content(header, row, columns):
    assert time_columns(header.split(","), row.split(",")) == columns


def test_one_round_of_polls_is_one_sample():
    at = {"9:59:58": {"a"}, "10:00:03": {"b"}, "10:05:01": {"b"}, "10:05:02": {"a"}}
    assert list(samples(at).values()) == [["9:59:58", "10:00:03"], ["10:05:01", "10:05:02"]]


def test_no_key_is_twice_in_a_sample_and_sparse_samples_stay_apart():
    assert len(samples({"20:00:00": {"a"}, "20:00:10": {"a"}, "20:05:00": {"b"}})) == 3
    assert len(samples({"day": {"a"}, "evening": {"b"}, "night": {"a"}})) == 3


def test_times_that_only_date_the_rows_make_one_sample():
    assert samples({"2025-03-01": {"a"}, "2025-03-09": {"b"}}).keys() == {"2025-03-01"}


def test_the_busiest_samples_include_the_peak_of_each_key():
    at = {"1": {"a": 9, "b": 2}, "2": {"a": 8, "b": 2}, "3": {"a": 1, "b": 5}, "4": {"a": 1}}
    assert busiest(at, 2) == ["1", "3"]
    assert busiest(at, 3) == ["1", "2", "3"]
