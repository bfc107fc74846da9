from kijun import progress


def test_only_work_that_takes_a_while_is_shown(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    show = progress.ProgressLine()
    for moment, stage, done in (
        (0.5, "quick", 1),
        (3, "quick", 2000),
        (4, "slow", 1),
        (5, "slow", 2),
        (6, "slow", 2000),
    ):
        now[0] = moment
        show(stage, done, 2000)
    assert capsys.readouterr().err == "slow: 1 of 2,000\nslow: 2,000 of 2,000\n"
