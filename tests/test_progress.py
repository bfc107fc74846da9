from kijun import progress


def test_the_time_left_follows_the_pace_of_each_stage(monkeypatch, capsys):
    times = iter([0, 0, 10, 20, 30, 40])
    monkeypatch.setattr(progress, "time", type("Clock", (), {"monotonic": lambda: next(times)}))
    show = progress.ProgressLine()
    for step in (("a", 0, 100), ("a", 25, 100), ("a", 100, 100), ("b", 10, 2000), ("b", 110, 2000)):
        show(*step)
    assert capsys.readouterr().err.splitlines() == [
        "a: 25 of 100, about 30 s left",
        "a: 100 of 100",
        "b: 10 of 2,000",
        "b: 110 of 2,000, about 3 min left",
    ]
